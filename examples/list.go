package examples

import "errors"

// Example is a small graph, and a question that shows one job on it.
type Example struct {
	Name        string         `json:"name" doc:"A name to import the graph under."`
	Description string         `json:"description"`
	Content     string         `json:"content" doc:"The graph's file."`
	Route       string         `json:"route" enum:"dsep,validate,discover,similar" doc:"The analysis that answers the question."`
	Request     map[string]any `json:"request" doc:"The question."`
}

// List returns an example for each job.
func List() ([]Example, error) {
	var failures error
	read := func(name string) string {
		content, err := Files.ReadFile(name)
		failures = errors.Join(failures, err)
		return string(content)
	}
	list := []Example{
		{
			Name: "commute", Content: read("commute.csv"),
			Description: "Rain and roadworks have nothing to do with each other, until you know that someone was late.",
			Route:       "dsep", Request: map[string]any{"x": []string{"rain"}, "y": []string{"roadworks"}, "z": []string{"late"}},
		},
		{
			Name: "cycling", Content: read("cycling.dagitty"),
			Description: "Does cycling lower blood pressure? See what a study must adjust for, when one cause cannot be measured.",
			Route:       "dsep", Request: map[string]any{"x": []string{"cycling"}, "y": []string{"blood_pressure"}},
		},
		{
			Name: "newsroom", Content: read("newsroom.json"),
			Description: "Three rules on articles and their people. A repair mends some violations, and can be undone.",
			Route:       "validate", Request: map[string]any{"rules": read("newsroom.rules")},
		},
		{
			Name: "citations", Content: read("citations.json"),
			Description: "Two bibliographies spell the same papers differently. A rule with a distance links them.",
			Route:       "validate", Request: map[string]any{"rules": read("citations.rules")},
		},
		{
			Name: "shop", Content: read("shop.json"),
			Description: "Nobody wrote down this shop's rules. Find those that nearly hold: their exceptions are the errors.",
			Route:       "discover", Request: map[string]any{"min_confidence": 0.9},
		},
		{
			Name: "library", Content: read("library.json"),
			Description: "Labs write papers for venues. Which labs are most like North Lab, and do the measures agree?",
			Route:       "similar", Request: map[string]any{"node": "north", "pattern": "WRITES/PUBLISHED_IN/^PUBLISHED_IN/^WRITES"},
		},
	}
	return list, failures
}
