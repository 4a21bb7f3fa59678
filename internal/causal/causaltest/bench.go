package causaltest

import (
	"errors"
	"slices"
	"testing"
	"time"

	"collider/internal/causal/synth"
	"collider/internal/format"
	"collider/internal/graph"
	"collider/internal/testkit/dataset"
	"collider/internal/testkit/peer"
)

// Read reads a graph's file.
func Read(t testing.TB, path string) *graph.Graph {
	t.Helper()
	g, err := format.Load(t.Context(), format.FileAt(path, ""))
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// Parse reads dagitty text, and numbers the nodes in the order of their names.
func Parse(t testing.TB, text string) (Graph, graph.Names) {
	t.Helper()
	survey := graph.NewSurvey()
	g, err := format.Load(t.Context(), format.FileOf("", "", text))
	if err := errors.Join(err, g.Send(survey)); err != nil {
		t.Fatal(err)
	}
	_, ids, _ := survey.SoFar()
	names := slices.Sorted(slices.Values(ids))
	arcs := survey.Arcs(names)
	return Graph{len(names), arcs[graph.Causes], arcs[graph.SharesCause]}, names
}

// PaperGraph reads one of the paper's own synthetic graphs, such as "BA2".
func PaperGraph(t testing.TB, name string) synth.DAG {
	t.Helper()
	g := Read(t, dataset.Path(t, "causal/synthetic/"+name+".csv.gz"))
	dag := synth.DAG{Nodes: len(g.Nodes)}
	for _, edge := range g.Edges {
		dag.Arcs = append(dag.Arcs, graph.Arc{From: edge.From, To: edge.To})
	}
	return dag
}

// Question is a test of one node in Y, or without Y a search for the whole
// separated set.
type Question struct {
	X []int32 `json:"x"`
	Y []int32 `json:"y"`
	Z []int32 `json:"z"`
}

// TimePeer returns the mean time that CIfly, networkx or pgmpy takes over as many
// of the questions as it starts within the limit. It fails unless the peer finds
// the separated nodes that want has for each: for a test, Y or nothing.
func TimePeer(t testing.TB, library string, dag synth.DAG, questions []Question, want [][]int32, limit time.Duration) time.Duration {
	t.Helper()
	got := peer.Run[struct {
		Seconds float64
		Answers [][]int32
	}](t, "dseparation.py", map[string]any{
		"library": library, "nodes": dag.Nodes, "arcs": dag.Arcs, "questions": questions, "seconds": limit.Seconds(),
	})
	for i, answer := range got.Answers {
		if !slices.Equal(answer, want[i]) {
			t.Fatalf("question %d: %s separates %d nodes, and Collider %d", i, library, len(answer), len(want[i]))
		}
	}
	return time.Duration(got.Seconds / float64(len(got.Answers)) * float64(time.Second))
}
