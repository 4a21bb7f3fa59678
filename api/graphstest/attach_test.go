package graphstest

import (
	"crypto/rand"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"collider/api"
	"collider/api/apitest"
	"collider/cypher"
	"collider/internal/base/fault"
	"collider/internal/graph"
)

// theirs is data that another program keeps, under labels of its own.
type theirs struct {
	*apitest.Server
	label, outside string
	name           string
}

func newTheirs(t *testing.T, create string, adjust ...func(*apitest.Config)) theirs {
	s := apitest.Start(t, adjust...)
	suffix := rand.Text()[:8]
	d := theirs{s, "Part `of` " + suffix, "Outside" + suffix, s.Name()}
	t.Cleanup(func() { d.run("MATCH (n:IN|OUT) WHERE NOT n:_ColliderNode DETACH DELETE n") })
	d.run(create)
	return d
}

// run runs a statement in which :IN and OUT stand for the two labels.
func (d theirs) run(statement string) []cypher.Row {
	return d.Cypher(strings.NewReplacer(":IN", ":"+cypher.Quote(d.label), "OUT", d.outside).Replace(statement), nil)
}

func (d theirs) attach() apitest.Response {
	attachment := api.Attachment{Labels: []string{d.label}, EdgeTypes: []string{"FEEDS"}, IDProperty: "key"}
	return d.Do(http.MethodPut, "/v1/graphs/"+d.name+"/attachment", attachment)
}

func (d theirs) snapshot() string {
	return fmt.Sprint(d.run(`MATCH (n:IN|OUT) WHERE NOT n:_ColliderNode OPTIONAL MATCH (n)-[e]-(m)
		RETURN labels(n), properties(n), type(e), properties(e), elementId(m) ORDER BY elementId(n), elementId(e)`))
}

var engines = []string{"cypher", "memory"}

func (d theirs) checkSeparated(t *testing.T, x string, want ...string) {
	t.Helper()
	for _, engine := range engines {
		reply := apitest.Decode[struct {
			Nodes []string `json:"separated_nodes"`
		}](d.Post(d.name, "dsep", map[string]any{"x": []string{x}, "z": []string{}, "engine": engine}))
		if !slices.Equal(reply.Nodes, want) {
			t.Errorf("%s: %q are separated from %s, want %q", engine, reply.Nodes, x, want)
		}
	}
}

func TestAnAttachmentStaysInsideAndWritesNothing(t *testing.T) {
	d := newTheirs(t, `CREATE (a:IN {key: 'a'})-[:FEEDS]->(:IN {key: 7})<-[:FEEDS]-(b:IN {key: 'b'}),
		(a)-[:FEEDS]->(:OUT {key: 'a'})-[:FEEDS]->(b), (a)-[:LIKES]->(b)`)
	d.Store((&graph.Graph{Nodes: []graph.Node{{ID: "imported", Labels: []string{d.label}, Properties: graph.Properties{"key": "a"}}}}).Send)
	before := d.snapshot()

	response := d.attach()
	stored := apitest.Decode[api.StoredGraph](response)
	want := api.Graph{Name: d.name, Kind: "attached", Class: "dag", Version: 1, Nodes: 3, Edges: 2, Acyclic: true}
	if stored.Graph != want || response.Status != http.StatusCreated {
		t.Errorf("status %d, %+v; want %+v", response.Status, stored.Graph, want)
	}
	d.checkSeparated(t, "a", "b")
	d.Post(d.name, "dsep", `{"x": ["a"], "z": ["7"], "materialize": true}`).OK()
	if got := export(d.Server, d.name, "csv"); got != "from,to,:TYPE\na,7,FEEDS\nb,7,FEEDS\n" {
		t.Errorf("exported %q", got)
	}

	info, err := d.Services.Catalog.Get(t.Context(), d.name)
	if err != nil {
		t.Fatal(err)
	}
	d.Do(http.MethodDelete, "/v1/graphs/"+d.name, nil).OK()
	generation := cypher.Params{"id": info.Scope.Generation}
	expire := func(tx *cypher.Tx) error { return tx.Expire(t.Context(), info.Scope.Generation, -1e9) }
	if err := d.DB.Write(t.Context(), "test", expire); err != nil {
		t.Fatal(err)
	}
	if err := d.Services.Catalog.CollectOne(t.Context(), info.Scope.Generation); err != nil {
		t.Fatal(err)
	}
	if left := d.Cypher("MATCH (v:_ColliderGeneration {id: $id}) WHERE v.collecting IS NULL RETURN v", generation); len(left) > 0 {
		t.Error("the attachment was not collected")
	}
	if after := d.snapshot(); after != before {
		t.Errorf("the data changed from %s to %s", before, after)
	}
}

func TestAnAttachmentFollowsLaterWrites(t *testing.T) {
	d := newTheirs(t, "CREATE (:IN {key: 'a'}), (:IN {key: 'b'})")
	d.attach().OK()
	d.checkSeparated(t, "a", "b")
	d.run("MATCH (a:IN {key: 'a'}), (b:IN {key: 'b'}) CREATE (a)-[:FEEDS]->(b), (:IN {key: 'c'})")
	d.checkSeparated(t, "a", "c")

	d.run("MATCH (a:IN {key: 'a'}), (b:IN {key: 'b'}) CREATE (b)-[:FEEDS]->(a)")
	for _, engine := range engines {
		problem := d.Post(d.name, "dsep", map[string]any{"x": []string{"c"}, "z": []string{}, "engine": engine}).Problem(fault.CyclicGraph)
		if len(problem.Cycle) != 3 {
			t.Errorf("%s: the cycle is %q", engine, problem.Cycle)
		}
	}
	now := apitest.Decode[api.GraphDetail](d.Do(http.MethodGet, "/v1/graphs/"+d.name, nil))
	if now.Acyclic || now.Nodes != 3 || now.Edges != 2 {
		t.Errorf("got %+v", now)
	}

	d.run("MATCH (b:IN {key: 'b'}) REMOVE b:IN SET b:OUT")
	d.checkSeparated(t, "a", "c")
	d.run("CREATE (:IN {key: 'a'})")
	if problem := d.Post(d.name, "dsep", `{"x": ["c"], "z": []}`).Problem(fault.InvalidRequest); !slices.Equal(problem.Nodes, []string{"a"}) {
		t.Errorf("got %+v", problem)
	}
}

func TestANodeWithoutTheIDPropertyIsNamed(t *testing.T) {
	for create, cause := range map[string]string{
		"CREATE (:IN {key: 'a'}), (:IN {name: 'b'})": `"key"; find it with MATCH`,
		"CREATE (:IN {key: 1.5})":                    `"key"; find it with MATCH`,
	} {
		d := newTheirs(t, create)
		if problem := d.attach().Problem(fault.InvalidRequest); !strings.Contains(problem.Detail, cause) {
			t.Errorf("%s: %s", create, problem.Detail)
		}
		d.Do(http.MethodGet, "/v1/graphs/"+d.name, nil).Problem(fault.NotFound)
	}
}

func TestTheAdvisedIndexEndsTheWarning(t *testing.T) {
	d := newTheirs(t, "CREATE (:IN {key: 'a'})-[:FEEDS]->(:IN {key: 'b'})")
	warnings := apitest.Decode[api.StoredGraph](d.attach()).Warnings
	_, statement, advised := strings.Cut(strings.Join(warnings, "\n"), "create one with: ")
	if !advised || len(warnings) != 1 {
		t.Fatalf("got %q", warnings)
	}
	d.Cypher(statement, nil)
	const findIndex = "SHOW INDEXES YIELD name, labelsOrTypes WHERE labelsOrTypes = [$label] RETURN name"
	index := d.Cypher(findIndex, cypher.Params{"label": d.label})[0][0]
	defer d.Cypher("DROP INDEX "+cypher.Quote(index.(string)), nil)
	if again := apitest.Decode[api.StoredGraph](d.attach()); len(again.Warnings) > 0 || again.Version != 2 {
		t.Errorf("got %+v", again)
	}
}

func TestMistakenNamesInAnAttachment(t *testing.T) {
	d := newTheirs(t, "CREATE (:OUT {key: 'a'})")
	put := func(label string) apitest.Response {
		attachment := api.Attachment{Labels: []string{label}, EdgeTypes: []string{"FEEDS"}, IDProperty: "key"}
		return d.Do(http.MethodPut, "/v1/graphs/"+d.name+"/attachment", attachment)
	}
	warnings := strings.Join(apitest.Decode[api.StoredGraph](put(d.outside+"s")).Warnings, "\n")
	if !strings.Contains(warnings, `did you mean "`+d.outside+`"`) || !strings.Contains(warnings, `no edge of the type "FEEDS"`) {
		t.Errorf("got %s", warnings)
	}
	for _, label := range []string{"", "a\x00", "_ColliderGraph", strings.Repeat("x", 20_000)} {
		put(label).Problem(fault.InvalidRequest)
	}
}

func TestAttachedValuesKeepTheirTypes(t *testing.T) {
	d := newTheirs(t, `CREATE (:IN {key: 'a', span: duration('P1Y2DT3.5S'), place: point({latitude: 55.5, longitude: 13}),
		at: datetime('2024-07-01T12:00[Europe/Berlin]'), utc: datetime('2024-07-01T12:00Z'), days: [date('1969-12-31')]})`)
	d.attach().OK()
	const want = `{"at": {"datetime": "2024-07-01T12:00:00+02:00[Europe/Berlin]"}, "days": [{"date": "1969-12-31"}], "key": "a", ` +
		`"place": {"point": "{srid: 4326, x: 13, y: 55.5}"}, "span": {"duration": "P12M2DT3.5S"}, "utc": {"datetime": "2024-07-01T12:00:00Z"}}`
	if got := export(d.Server, d.name, "json"); !strings.Contains(got, want) {
		t.Errorf("got %s", got)
	}
}
