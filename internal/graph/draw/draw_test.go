package draw

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"collider/internal/base/fault"
	"collider/internal/base/settings"
	"collider/internal/graph"
)

type group struct {
	Class string `xml:"class,attr"`
	ID    string `xml:"data-id,attr"`
	From  string `xml:"data-from,attr"`
	To    string `xml:"data-to,attr"`
	Type  string `xml:"data-type,attr"`
	Text  string `xml:"text"`
	Box   struct {
		X     float64 `xml:"x,attr"`
		Y     float64 `xml:"y,attr"`
		Width float64 `xml:"width,attr"`
	} `xml:"rect"`
	Heads []struct {
		Points string `xml:"points,attr"`
	} `xml:"polygon"`
	Circles []struct {
		X float64 `xml:"cx,attr"`
		Y float64 `xml:"cy,attr"`
	} `xml:"circle"`
}

// distance is how far a point lies outside a node's box.
func (g group) distance(x, y float64) float64 {
	return math.Hypot(max(g.Box.X-x, x-g.Box.X-g.Box.Width, 0), max(g.Box.Y-y, y-g.Box.Y-boxHeight, 0))
}

func drawn(t *testing.T, g *graph.Graph) (text string, nodes, edges []group) {
	t.Helper()
	var out bytes.Buffer
	if err := SVG(t.Context(), &out, g, settings.Defaults[Limits]()); err != nil {
		t.Fatal(err)
	}
	var parsed struct {
		Groups []group `xml:"g"`
	}
	if err := xml.Unmarshal(out.Bytes(), &parsed); err != nil || len(parsed.Groups) != len(g.Nodes)+len(g.Edges) {
		t.Fatalf("%d groups, error %v, in %s", len(parsed.Groups), err, &out)
	}
	return out.String(), parsed.Groups[len(g.Edges):], parsed.Groups[:len(g.Edges)]
}

func randomGraph(seed uint64, nodes, edges int, types ...string) *graph.Graph {
	random, g := rand.New(rand.NewPCG(seed, 0)), &graph.Graph{}
	for i := range nodes {
		g.Nodes = append(g.Nodes, graph.Node{ID: strings.Repeat("n", random.IntN(12)) + fmt.Sprint(i), Properties: graph.Properties{}})
	}
	for range edges {
		from, to := random.Int32N(int32(nodes)), random.Int32N(int32(nodes))
		g.Edges = append(g.Edges, graph.Edge{From: from, To: to, Type: types[random.IntN(len(types))]})
	}
	return g
}

func TestBoxesAreApartAndArrowsReachThem(t *testing.T) {
	graphs := map[string]*graph.Graph{
		"empty":                    {},
		"wide":                     randomGraph(1, 90, 40, graph.Causes, graph.SharesCause),
		"too tangled for Graphviz": randomGraph(1, 200, 2000, graph.Causes),
	}
	for seed := range uint64(8) {
		graphs[fmt.Sprint("causal ", seed)] = randomGraph(seed, 12, 20, graph.Causes, graph.Causes, graph.SharesCause)
		graphs[fmt.Sprint("typed ", seed)] = randomGraph(seed, 8, 14, "KNOWS", "WORKS AT")
		placed := randomGraph(seed, 9, 14, graph.Causes, graph.SharesCause)
		for i, node := range placed.Nodes {
			node.Properties[graph.Position] = fmt.Sprint(float64(i%3)/10, ",", float64(i/3)/10)
		}
		graphs[fmt.Sprint("placed ", seed)] = placed
		crowded, random := randomGraph(seed, 30, 20, graph.Causes), rand.New(rand.NewPCG(seed, 1))
		for _, node := range crowded.Nodes {
			node.Properties[graph.Position] = fmt.Sprint(math.Pow(random.Float64(), 4), ",", math.Pow(random.Float64(), 4))
		}
		graphs[fmt.Sprint("crowded ", seed)] = crowded
	}
	for name, g := range graphs {
		text, nodes, edges := drawn(t, g)
		if strings.Contains(text, "NaN") || strings.Contains(text, "Inf") {
			t.Errorf("%s: a coordinate is not a number", name)
		}
		for i, a := range nodes {
			for _, b := range nodes[:i] {
				if a.Box.X < b.Box.X+b.Box.Width && b.Box.X < a.Box.X+a.Box.Width && math.Abs(a.Box.Y-b.Box.Y) < boxHeight {
					t.Errorf("%s: %s overlaps %s", name, a.ID, b.ID)
				}
			}
		}
		for i, edge := range g.Edges {
			var x, y, other float64
			_, _ = fmt.Sscanf(edges[i].Heads[0].Points, "%f,%f %f,%f", &other, &other, &x, &y)
			if gap := nodes[edge.To].distance(x, y); gap > 6 || edges[i].To != nodes[edge.To].ID || edges[i].From != nodes[edge.From].ID {
				t.Errorf("%s: the edge %s -> %s ends %.1f from %s", name, edges[i].From, edges[i].To, gap, nodes[edge.To].ID)
			}
		}
	}
}

func TestPositionsAreHonouredOnlyWhenAllAreStated(t *testing.T) {
	g := &graph.Graph{
		Nodes: []graph.Node{
			{ID: "cause", Properties: graph.Properties{graph.Position: "0,2"}},
			{ID: "effect", Properties: graph.Properties{graph.Position: "0,-1"}},
		},
		Edges: []graph.Edge{{From: 0, To: 1, Type: graph.Causes}},
	}
	if _, nodes, _ := drawn(t, g); nodes[0].Box.Y <= nodes[1].Box.Y {
		t.Error("the cause is not below its effect, where its position puts it")
	}
	g.Nodes[1].Properties = nil
	if _, nodes, _ := drawn(t, g); nodes[0].Box.Y >= nodes[1].Box.Y {
		t.Error("the cause is not above its effect")
	}
}

func TestAWideGraphIsTurned(t *testing.T) {
	g := &graph.Graph{Nodes: []graph.Node{{ID: "cause"}}}
	for i := range int32(12) {
		g.Nodes = append(g.Nodes, graph.Node{ID: fmt.Sprint("an effect with a long name ", i)})
		g.Edges = append(g.Edges, graph.Edge{To: i + 1, Type: graph.Causes})
	}
	if _, nodes, _ := drawn(t, g); nodes[1].Box.X != nodes[2].Box.X || nodes[0].Box.X >= nodes[1].Box.X {
		t.Errorf("the effects are not in a column to the right of their cause: %+v", nodes[:3])
	}
}

func TestNamesStayText(t *testing.T) {
	const name = `"><script>alert(1)</script>&\N`
	g := &graph.Graph{
		Nodes: []graph.Node{
			{ID: name, Properties: graph.Properties{graph.Latent: true}},
			{ID: "7", Properties: graph.Properties{"title": "Dune"}},
		},
		Edges: []graph.Edge{{From: 0, To: 1, Type: name}, {From: 0, To: 1, Type: graph.SharesCause}},
	}
	text, nodes, edges := drawn(t, g)
	got := []string{nodes[0].ID, nodes[0].Text, nodes[0].Class, nodes[1].Text, edges[0].Type, edges[0].Text, edges[1].Class}
	want := []string{name, name, "node latent", "Dune", name, name, "edge bidirected"}
	if !slices.Equal(got, want) || len(edges[1].Heads) != 2 {
		t.Errorf("got %q and %d arrowheads, want %q and 2", got, len(edges[1].Heads), want)
	}
	if found := regexp.MustCompile(`<script|<style|style=|href=`).FindString(text); found != "" {
		t.Errorf("the picture holds %s", found)
	}
}

func TestConcurrentDrawingsAgree(t *testing.T) {
	g := randomGraph(3, 15, 25, graph.Causes)
	want, _, _ := drawn(t, g)
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			var out bytes.Buffer
			if err := SVG(t.Context(), &out, g, settings.Defaults[Limits]()); err != nil || out.String() != want {
				t.Errorf("another picture, error %v", err)
			}
		})
	}
	group.Wait()
}

func TestLimits(t *testing.T) {
	for _, limits := range []Limits{{MaxNodes: 2, MaxEdges: 9}, {MaxNodes: 9, MaxEdges: 2}} {
		if err := SVG(t.Context(), &bytes.Buffer{}, randomGraph(1, 3, 3, graph.Causes), limits); fault.CodeOf(err) != fault.LimitExceeded {
			t.Errorf("%+v: %v", limits, err)
		}
	}
}

func TestEachEndOfAnEdgeHasItsMark(t *testing.T) {
	for _, position := range []string{"", "%d,0"} {
		g := &graph.Graph{Class: graph.PAG}
		for i, edgeType := range []string{graph.Causes, graph.SharesCause, graph.Adjacent, graph.MayCause, graph.Undetermined} {
			g.Edges = append(g.Edges, graph.Edge{From: int32(i), To: int32(i + 1), Type: edgeType})
		}
		for i := range len(g.Edges) + 1 {
			g.Nodes = append(g.Nodes, graph.Node{ID: fmt.Sprint(i), Properties: graph.Properties{graph.Position: fmt.Sprintf(position, i)}})
		}
		_, nodes, edges := drawn(t, g)
		for i, want := range [][2]int{{1, 0}, {2, 0}, {0, 0}, {1, 1}, {0, 2}} {
			if got := [2]int{len(edges[i].Heads), len(edges[i].Circles)}; got != want || edges[i].Text != "" {
				t.Errorf("%s has the caption %q, and %v arrowheads and circles", edges[i].Type, edges[i].Text, got)
			}
		}
		if circle := edges[3].Circles[0]; nodes[3].distance(circle.X, circle.Y) > arrowLength {
			t.Errorf("the circle of o-> is at %v, far from %+v", circle, nodes[3].Box)
		}
		g.Class = graph.DAG
		if _, _, edges := drawn(t, g); len(edges[2].Heads) != 1 || edges[2].Text != graph.Adjacent {
			t.Errorf("in a dag: %+v", edges[2])
		}
	}
}
