package causal

import (
	"cmp"
	"context"
	"slices"

	"collider/internal/base/trace"
	"collider/internal/graph"
	"collider/service/catalog"
)

// Question asks whether X and Y are d-separated given Z, or with no Y, which
// nodes are d-separated from X.
type Question struct {
	X, Y, Z []string
}

// question is a valid Question, as rising node numbers.
type question struct {
	x, y, z []int32
}

func (q Question) resolve(names graph.Names) (question, error) {
	sets, err := resolveSets(names, field{"x", q.X, true}, field{"y", q.Y, false}, field{"z", q.Z, false})
	if err != nil {
		return question{}, err
	}
	return question{sets[0], sets[1], sets[2]}, nil
}

// Engine is what searches a graph.
type Engine string

// Cypher searches the graph where it is stored, and Memory a compact copy of it.
const (
	Cypher Engine = "cypher"
	Memory Engine = "memory"
)

// Request is a question, and the way to answer it.
type Request struct {
	Question
	EdgeTypes []string
	// Engine is Cypher unless set.
	Engine Engine

	Explain, CollisionGraph, Materialize bool
}

// Answer is the answer to a Question.
type Answer struct {
	// Z is the conditioning set that was used, sorted.
	Z []string
	// Separated answers a question with Y, and SeparatedNodes one without.
	Separated      bool
	SeparatedNodes []string
	Explanation
	// Copy is set when the answer was materialized.
	Copy *Copy
}

// Ask answers one question about a graph, and says which engine did.
func (s *Service) Ask(ctx context.Context, name string, request Request) (Answer, Engine, error) {
	engine := cmp.Or(request.Engine, Cypher)
	if request.Materialize && engine != Cypher {
		trace.Warn(ctx, "materialize runs in Cypher, so the %s engine was not used", engine)
		engine = Cypher
	}
	answer, err := catalog.Read(ctx, s.catalog, name, func(view *catalog.View) (Answer, error) {
		d, err := openDAG(ctx, view, request.EdgeTypes)
		if err != nil {
			return Answer{}, err
		}
		q, err := request.resolve(d.names)
		if err != nil {
			return Answer{}, err
		}
		d.warnOfMarks(ctx, q)
		// This comes first, since nothing may fail once a copy has been written.
		explanation, err := explain(ctx, d, q, request)
		if err != nil {
			return Answer{}, err
		}
		answer, err := s.answer(ctx, d, q, engine, request.Materialize)
		answer.Explanation = explanation
		return answer, err
	})
	return answer, engine, err
}

func (s *Service) answer(ctx context.Context, d *dag, q question, engine Engine, materialize bool) (Answer, error) {
	switch {
	case materialize:
		return s.materialize(ctx, d, q)
	case engine == Cypher:
		return answerInCypher(ctx, d, q)
	}
	m, err := d.model(ctx)
	if err != nil {
		return Answer{}, err
	}
	defer trace.Phase(ctx, "search")()
	return m.answer(q), nil
}

func answerInCypher(ctx context.Context, d *dag, q question) (Answer, error) {
	marked, err := markInCypher(ctx, d, q)
	if err != nil {
		return Answer{}, err
	}
	return q.answer(d.names, marked), nil
}

// answer reads the answer off the marks, and adds Z to them. The marked nodes are
// X and those d-connected to it; for a question with Y, any one node of Y will do.
func (q question) answer(names graph.Names, marked graph.Set) Answer {
	answer := Answer{Z: names.Of(q.z)}
	if len(q.y) > 0 {
		answer.Separated = !slices.ContainsFunc(q.y, marked.Has)
	} else {
		marked.Add(q.z...)
		answer.SeparatedNodes = names.Of(marked.Complement(len(names)))
	}
	return answer
}

func (m *model) answer(q question) Answer {
	if len(q.y) > 0 {
		return Answer{Z: m.names.Of(q.z), Separated: m.Separated(q.x, q.y, q.z)}
	}
	return Answer{Z: m.names.Of(q.z), SeparatedNodes: m.names.Of(m.SeparatedNodes(q.x, q.z))}
}

// CollisionGraph is all that it takes to draw the d-collision graph over the graph's own edges.
type CollisionGraph struct {
	Colliders      []string `json:"colliders" doc:"The unconditioned colliders. An edge that leaves z is dropped, one into a collider stays directed, and any other is undirected."`
	SeparatedNodes []string `json:"separated_nodes" doc:"All that is d-separated from x, also when the question has y."`
}

// Explanation is what a request may ask for beside its answer.
type Explanation struct {
	// OpenPath is nil when X and Y are separated.
	OpenPath       *OpenPath
	CollisionGraph *CollisionGraph
}

// explain works on the copy in memory, whatever the engine: Cypher searches fast
// only as long as it keeps no paths.
func explain(ctx context.Context, d *dag, q question, request Request) (explanation Explanation, err error) {
	wantsPath := request.Explain && len(q.y) > 0
	if request.Explain && !wantsPath {
		trace.Warn(ctx, "explain needs y, the other end of the path")
	}
	if !wantsPath && !request.CollisionGraph {
		return explanation, nil
	}
	m, err := d.model(ctx)
	if err != nil {
		return explanation, err
	}
	defer trace.Phase(ctx, "explain")()
	if wantsPath {
		explanation.OpenPath = m.describe(m.OpenPath(q.x, q.y, q.z))
	}
	if request.CollisionGraph {
		explanation.CollisionGraph = &CollisionGraph{m.names.Of(m.UnconditionedColliders(q.z)), m.names.Of(m.SeparatedNodes(q.x, q.z))}
	}
	return explanation, nil
}
