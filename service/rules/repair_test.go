package rules_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"collider/api"
	"collider/api/apitest"
	"collider/internal/base/fault"
	"collider/internal/rules/chase"
	"collider/internal/rules/ruletest"
	"collider/service/rules"
)

func added(reply api.RepairReply) [4]int {
	return [4]int{reply.CreatedNodes, reply.CreatedEdges, reply.FilledProperties, reply.AddedLabels}
}

func TestRandomRepairsKeepTheirPromises(t *testing.T) {
	s := start(t)
	var total [4]int
	for seed := range uint64(*rounds) {
		random := rand.New(rand.NewPCG(seed, 8))
		g := ruletest.RandomGraph(random, 5, 8)
		name := s.Store(g.Send)
		if seed%3 == 2 {
			name = copyOf(t, s, name).attach(true, "R", "S")
		}
		before := export(s, name)
		for range 4 {
			set := randomRules(random, g, 4)
			request := api.RepairRequest{Rules: textOf(set...), MaxRounds: new(3), DryRun: true}
			dry := repair(s, name, request)
			request.DryRun = false
			done := repair(s, name, request)
			diff := cmp.Diff(dry.RepairReport, done.RepairReport, cmpopts.IgnoreFields(rules.RepairReport{}, "Run", "DryRun"))
			if diff != "" || dry.Run != nil {
				t.Errorf("%s: the dry run differs:\n%s", request.Rules, diff)
			}
			if done.Converged {
				checkRepaired(t, s, name, request, done)
				undone := apitest.Decode[api.UndoReply](undo(s, done))
				if got := [4]int{undone.DeletedNodes, undone.DeletedEdges, undone.RemovedProperties, undone.RemovedLabels}; got != added(done) {
					t.Errorf("%s: added %v, but took back %v", request.Rules, added(done), got)
				}
			}
			if diff := cmp.Diff(before, export(s, name)); diff != "" {
				t.Fatalf("%s: the graph is not as it was:\n%s", request.Rules, diff)
			}
			for i, n := range added(done) {
				total[i] += n
			}
		}
	}
	if min(total[0], total[1], total[2], total[3]) == 0 {
		t.Errorf("some kind of change was never made: %v", total)
	}
}

// checkRepaired asks the server and the brute-force evaluator what is left.
func checkRepaired(t *testing.T, s *apitest.Server, name string, request api.RepairRequest, done api.RepairReply) {
	t.Helper()
	repaired := s.Export(name)
	for i, verdict := range validate(s, name, api.ValidateRequest{Rules: request.Rules, Limit: new(0)}).Rules {
		matches, violations := ruletest.Count(repaired, ruletest.Parse(t, request.Rules)[i])
		reported := done.Rules[i]
		if violations != reported.Unrepairable || int(verdict.Violations) != violations || matches != reported.Matches {
			t.Errorf("%s: %s has %d violations by brute force and %d by validation, but the repair says %+v",
				request.Rules, verdict.Name, violations, verdict.Violations, reported)
		}
	}
	if again := repair(s, name, request); added(again) != [4]int{} || !again.Converged {
		t.Errorf("%s: a second repair adds %v", request.Rules, added(again))
	}
}

func TestThePapersFigureIsRepairedWithProvenance(t *testing.T) {
	s := start(t)
	name := s.Import(apitest.Example(t, "newsroom.json"))
	done := repair(s, name, api.RepairRequest{Rules: apitest.Example(t, "newsroom.rules"), Limit: new(2)})
	wantChanges := []rules.RepairChange{
		{Kind: "node", Rule: "article_theme", Node: "new1-1", Labels: []string{"Theme"}, Properties: map[string]any{"name": "human"}},
		{Kind: "edge", Rule: "article_theme", Edge: &rules.RepairEdge{From: "a1", Type: "IS_ABOUT", To: "new1-1"}},
	}
	wantFailures := []rules.RepairFailure{{
		Rule: "hired_after_founding", Match: map[string]string{"p": "editor", "c": "gazette"},
		Reason: "w.since >= c.founded does not hold for 1998 and 2004, and a repair overwrites nothing",
	}}
	diff := cmp.Diff(wantChanges, done.Changes) + cmp.Diff(wantFailures, done.Unrepairable)
	if diff != "" || !done.Truncated || added(done) != [4]int{1, 2} {
		t.Errorf("added %v, truncated %v\n%s", added(done), done.Truncated, diff)
	}
	provenance := fmt.Sprintf(`"%s": "article_theme", "%s": "%s"`, chase.RuleProperty, chase.RunProperty, *done.Run)
	if got := strings.Count(export(s, name), provenance); got != 3 {
		t.Errorf("%d elements have their provenance, want 3", got)
	}
	run := apitest.Decode[api.Run](s.Do(http.MethodGet, "/v1/runs/"+*done.Run, nil))
	if run.Kind != "repair" || run.Status != "succeeded" || !strings.Contains(string(run.Result), `"created_edges":2`) {
		t.Errorf("the run is %+v", run)
	}
	if next := repair(s, name, api.RepairRequest{Rules: "FOR (c:Company) REQUIRE (:Office)"}); next.Changes[0].Node != "new2-1" {
		t.Errorf("the next repair adds %+v", next.Changes)
	}
}

func TestAnEndlessRepairKeepsNothing(t *testing.T) {
	s := start(t, func(c *apitest.Config) { c.Services.Rules.MaxChanges = 100 })
	name := s.Import(apitest.Example(t, "newsroom.json"))
	before := export(s, name)
	const text = "RULE done FOR (c:Company) REQUIRE c.open = true; RULE parent FOR (p:Person) REQUIRE (p)-[:CHILD_OF]->(:Person)"
	for rounds, setting := range map[int]string{3: "max_rounds", 50: "--max-repair-changes"} {
		reply := repair(s, name, api.RepairRequest{Rules: text, MaxRounds: &rounds})
		if reply.Converged || added(reply) != [4]int{} || reply.Rules[0].Firing || !reply.Rules[1].Firing ||
			!strings.HasSuffix(reply.Reason, setting+`); still firing: "parent"`) || export(s, name) != before {
			t.Errorf("got %+v", reply)
		}
	}
}

func TestRepairsAtOnceCreateNoDuplicates(t *testing.T) {
	s, other := start(t), start(t)
	imported := s.Import(apitest.Example(t, "newsroom.json"))
	data := createForeign(t, s, `UNWIND range(1, 2) AS i CREATE (:Own {key: i, kind: "item"})`)
	boxed := data.own(`FOR (n) WHERE n.kind = "item" REQUIRE (n)-[:IN]->(b:Own) WHERE b.kind = "box"`)
	for text, names := range map[string][2]string{
		apitest.Example(t, "newsroom.rules"): {imported, imported},
		boxed:                                {data.attach(true, "IN"), data.attach(true, "IN")},
	} {
		var wait sync.WaitGroup
		responses, errs := make([]apitest.Response, 4), make([]error, 4)
		for i := range responses {
			wait.Go(func() {
				server := []*apitest.Server{s, other}[i%2]
				responses[i], errs[i] = server.Try(t.Context(), http.MethodPost, "/v1/graphs/"+names[i%2]+"/repair", api.RepairRequest{Rules: text})
			})
		}
		wait.Wait()
		nodes, edges := 0, 0
		for i, response := range responses {
			if errs[i] != nil {
				t.Fatal(errs[i])
			}
			reply := apitest.Decode[api.RepairReply](response)
			nodes, edges = nodes+reply.CreatedNodes, edges+reply.CreatedEdges
		}
		if nodes != 1 || edges != 2 {
			t.Errorf("%s: %d nodes and %d edges were created, want 1 and 2", text, nodes, edges)
		}
	}
}

func TestARepairThatIsRefusedLeavesAttachedDataAlone(t *testing.T) {
	s := start(t)
	data := createForeign(t, s, `CREATE (:Own {key: "a"})-[:R]->(:Own:Item {key: "b", size: 1.5})`)
	readOnly, writable := data.attach(false, "R"), data.attach(true, "R")
	before := export(s, writable)
	request := api.RepairRequest{Rules: "FOR (x)-[:R]->(y) REQUIRE (y)-[:R]->(x)"}
	s.Post(readOnly, "repair", request).Problem(fault.ReadOnly)
	request.DryRun = true
	if repair(s, readOnly, request).CreatedEdges != 1 {
		t.Error("a dry run should work on a read-only graph")
	}
	for text, code := range map[string]fault.Code{
		`FOR (x:Item) REQUIRE (n:Own:Box) WHERE n.key = "a"`:    fault.Conflict,
		`FOR (x:Item) REQUIRE (n:Own:Box) WHERE n.key = x.size`: fault.Conflict,
		`FOR (x:Item) REQUIRE x._collider_generation = 1`:       fault.InvalidRule,
	} {
		s.Post(writable, "repair", api.RepairRequest{Rules: data.own(text)}).Problem(code)
	}

	// The user's own constraint refuses the last of three writes.
	data.run("CREATE CONSTRAINT " + data.label + " FOR (n:Own) REQUIRE n.size IS UNIQUE")
	t.Cleanup(func() { data.run("DROP CONSTRAINT " + data.label) })
	sameSize := data.own("FOR (x)-[:R]->(y:Item) REQUIRE (y)-[:R]->(:Own:Box) WHERE x.size = y.size")
	s.Post(writable, "repair", api.RepairRequest{Rules: sameSize}).Problem(fault.Conflict)
	if diff := cmp.Diff(before, export(s, writable)); diff != "" {
		t.Error(diff)
	}
}

func TestAnUndoAfterAnotherProgramsChange(t *testing.T) {
	s := start(t)
	const text = `FOR (x:Item)-[e:R]->(y) WHERE y.key = "y" REQUIRE (x:Boxed)-[:R]->(b:Own:Box) WHERE x.size = 1 AND e.size = 2`
	for change, want := range map[string]string{
		`MATCH (b:Own:Box), (y:Own {key: "y"}) CREATE (y)-[:OTHER]->(b)`:       `the node "new1-1" or its edges have changed`,
		`MATCH (b:Own:Box) SET b.note = "mine"`:                                `the node "new1-1" or its edges have changed`,
		`MATCH (b:Own:Box) SET b:Mine`:                                         `the node "new1-1" or its edges have changed`,
		`MATCH (b:Own:Box) DETACH DELETE b`:                                    "has been deleted",
		`MATCH (:Own:Box)<-[e]-() SET e.note = "mine"`:                         `the edge from "x" to "new1-1" has changed`,
		`MATCH (x:Own:Item) SET x.size = 5`:                                    `the property "size" of the node "x" has changed`,
		`MATCH (x:Own:Item) REMOVE x:Boxed`:                                    `the label "Boxed" of the node "x" has changed`,
		`MATCH (:Own {key: "y"})<-[e]-() SET e.size = 5`:                       `the property "size" of the edge from "x" to "y" has changed`,
		`MATCH (x:Own:Item)-[e]->({key: "y"}) SET x:Mine, x.note = 1, e.n = 1`: "",
	} {
		data := createForeign(t, s, `CREATE (:Own:Item {key: "x"})-[:R]->(:Own {key: "y"})`)
		name := data.attach(true, "R")
		done := repair(s, name, api.RepairRequest{Rules: data.own(text)})
		data.run(change)
		before := export(s, name)
		if response := undo(s, done); want == "" {
			after := export(s, name)
			if response.OK().Status != http.StatusOK || strings.Contains(after, "Box") || !strings.Contains(after, "Mine") {
				t.Errorf("%s: the undo left %s", change, after)
			}
		} else if detail := response.Problem(fault.Conflict).Detail; !strings.Contains(detail, want) || export(s, name) != before {
			t.Errorf("%s: got %q, want %q and no change", change, detail, want)
		}
	}
}

func TestTheOrderOfUndos(t *testing.T) {
	s := start(t)
	name := s.Import(apitest.Example(t, "newsroom.json"))
	before := export(s, name)
	refused := func(reply api.RepairReply, want string) {
		t.Helper()
		if detail := undo(s, reply).Problem(fault.Conflict).Detail; !strings.Contains(detail, want) {
			t.Errorf("got %q, want %q", detail, want)
		}
	}
	first := repair(s, name, api.RepairRequest{Rules: "FOR (m)-[:MANAGES]->(p) REQUIRE (p)-[:REPORTS_TO]->(m)"})
	dependent := repair(s, name, api.RepairRequest{Rules: "FOR (p)-[:REPORTS_TO]->() REQUIRE p.junior = true"})
	unrelated := repair(s, name, api.RepairRequest{Rules: "FOR (c:Company) REQUIRE (c)-[:HAS]->(:Office)"})
	refused(first, "the later repair "+*dependent.Run)
	for _, reply := range []api.RepairReply{dependent, first, unrelated} {
		undo(s, reply).OK()
	}
	refused(first, "undone already")
	if diff := cmp.Diff(before, export(s, name)); diff != "" {
		t.Error(diff)
	}

	last := repair(s, name, api.RepairRequest{Rules: apitest.Example(t, "newsroom.rules")})
	s.Do(http.MethodPut, "/v1/graphs/"+name, export(s, name)).OK()
	refused(last, "has been replaced")
	s.Do(http.MethodDelete, "/v1/graphs/"+name, nil).OK()
	refused(last, "has been deleted")
	s.Do(http.MethodDelete, "/v1/runs/"+*last.Run, nil).OK()
	undo(s, last).Problem(fault.NotFound)
}

func TestAnAsynchronousRepairCanBeUndone(t *testing.T) {
	s := start(t)
	name := s.Import(apitest.Example(t, "citations.json"))
	before := export(s, name)
	begin := func(dry bool) api.RepairReply {
		request := api.RepairRequest{Rules: apitest.Example(t, "citations.rules"), DryRun: dry}
		run := s.Await(s.StartRun(http.MethodPost, "/v1/graphs/"+name+"/repair", request).ID)
		return api.RepairReply{RepairReport: rules.RepairReport{Run: &run.ID}}
	}
	undo(s, begin(true)).Problem(fault.Conflict)
	if undone := apitest.Decode[api.UndoReply](undo(s, begin(false))); undone.DeletedEdges != 1 || export(s, name) != before {
		t.Errorf("got %+v", undone)
	}
}
