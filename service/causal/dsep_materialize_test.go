package causal_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/url"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"collider/api"
	"collider/api/apitest"
	"collider/cypher"
	"collider/internal/base/fault"
	"collider/internal/causal/causaltest"
)

// drawn returns what Neo4j Browser draws for a reply: a line for each node and each edge, sorted.
func drawn(s *apitest.Server, reply api.DsepReply) (lines []string) {
	for _, row := range s.Cypher("CALL () {"+reply.BrowserQuery+`}
		UNWIND [n.name + reduce(all = '', label IN labels(n) | all + ' ' + label)]
			+ [e IN edges | n.name + ' ' + type(e) + ' ' + endNode(e).name] AS line
		RETURN line`, nil) {
		lines = append(lines, row[0].(string))
	}
	slices.Sort(lines)
	return lines
}

// collisionGraph is what drawn must give, by the paper's definition.
func collisionGraph(g subject, q causaltest.Question) (lines []string) {
	aboveZ := slices.Clone(q.Z)
	for range g.Nodes {
		for _, arc := range g.Directed {
			if slices.Contains(aboveZ, arc.To) && !slices.Contains(aboveZ, arc.From) {
				aboveZ = append(aboveZ, arc.From)
			}
		}
	}
	parents := make([][]string, g.Nodes)
	for _, arc := range g.Directed {
		if !slices.Contains(q.Z, arc.From) {
			parents[arc.To] = append(parents[arc.To], g.names[arc.From])
		}
	}
	for _, arc := range g.Bidirected {
		lines = append(lines, "(hidden) DsepHidden")
		parents[arc.From], parents[arc.To] = append(parents[arc.From], "(hidden)"), append(parents[arc.To], "(hidden)")
	}
	separated := g.SeparatedNodes(q.X, q.Z)
	for v := range int32(g.Nodes) {
		collider := len(parents[v]) >= 2 && !slices.Contains(aboveZ, v)
		role := map[bool]string{true: "DsepSeparated", false: "DsepConnected"}[slices.Contains(separated, v)]
		switch {
		case slices.Contains(q.X, v):
			role = "DsepX"
		case slices.Contains(q.Z, v):
			role = "DsepZ"
		case slices.Contains(q.Y, v):
			role += "Y"
		case collider:
			role += "Collider"
		}
		lines = append(lines, g.names[v]+" "+role)
		for _, parent := range parents[v] {
			edge := map[bool]string{true: "DSEP_DIRECTED", false: "DSEP_UNDIRECTED"}[collider]
			lines = append(lines, fmt.Sprint(parent, " ", edge, " ", g.names[v]))
		}
	}
	slices.Sort(lines)
	return lines
}

func materialize(s *apitest.Server, name string, question api.DsepQuestion) api.DsepReply {
	return apitest.Decode[api.DsepReply](s.Post(name, "dsep", api.DsepRequest{DsepQuestion: question, Materialize: true}))
}

func TestMaterializedCopyIsTheCollisionGraph(t *testing.T) {
	s, log := startLogged(t)
	random := rand.New(rand.NewPCG(5, 5))
	for i := range 6 {
		g := store(s, causaltest.Random(random, 14, 0.17, 0.02*float64(i%3)))
		before := s.Export(g.name)
		if i >= 4 {
			g = attachCopy(t, s, g)
			before = s.Export(g.name)
		}
		for _, inZ := range []int{0, 1, 4} {
			sets := causaltest.Draw(random, g.Nodes, 1+i%2, inZ, i%3)
			q := causaltest.Question{X: sets[0], Z: sets[1], Y: sets[2]}
			if diff := cmp.Diff(collisionGraph(g, q), drawn(s, materialize(s, g.name, g.query(q)))); diff != "" {
				t.Errorf("graph %d, %+v (-want +got):\n%s", i, q, diff)
			}
		}
		if diff := cmp.Diff(before, s.Export(g.name)); diff != "" {
			t.Errorf("materializing changed graph %d:\n%s", i, diff)
		}
	}
	statements, _ := log.take()
	for _, statement := range statements {
		if statement.Name != "test" && statement.Name != "schema/version" {
			checkPlan(t, s, statement)
		}
	}
}

func TestMaterializedCopyBelongsToItsRun(t *testing.T) {
	s := apitest.Start(t, func(c *apitest.Config) { c.API.Browser.URL = "http://127.0.0.1:7474/browser/" })
	name := s.Name()
	s.Do(http.MethodPut, "/v1/graphs/"+name, `{
		"nodes": [{"id": "a", "properties": {"marker": "`+name+`"}}, {"id": "b"}, {"id": "alone", "properties": {"name": "Alone"}}],
		"edges": [{"from": "a", "to": "b", "type": "FEEDS", "properties": {"weight": 2}}]}`).OK()
	reply := materialize(s, name, api.DsepQuestion{X: []string{"a"}})

	link, err := url.Parse(reply.BrowserURL)
	if err != nil || link.Query().Get("arg") != reply.BrowserQuery || link.Query().Get("cmd") != "edit" {
		t.Errorf("the link %s does not hold the query", reply.BrowserURL)
	}
	weights := func() []cypher.Row {
		return s.Cypher("MATCH (:DsepX {marker: $name})-[e]->() RETURN e.weight", cypher.Params{"name": name})
	}
	// The copy outlives its graph.
	s.Do(http.MethodDelete, "/v1/graphs/"+name, nil).OK()
	if diff := cmp.Diff([]string{"Alone DsepSeparated", "a DSEP_UNDIRECTED b", "a DsepX", "b DsepConnected"}, drawn(s, reply)); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff([]cypher.Row{{int64(2)}}, weights()); diff != "" {
		t.Errorf("the copy lacks its properties:\n%s", diff)
	}

	s.Do(http.MethodGet, "/v1/runs/"+reply.Run, nil).OK()
	s.Do(http.MethodDelete, "/v1/runs/"+reply.Run, nil).OK()
	s.Do(http.MethodGet, "/v1/runs/"+reply.Run, nil).Problem(fault.NotFound)
	if left := drawn(s, reply); len(left) > 0 || len(weights()) > 0 {
		t.Errorf("the copy outlived its run: %q", left)
	}
}
