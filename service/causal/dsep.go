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
	// Engine is Cypher unless set, or unless only Memory can search the graph.
	Engine Engine
	// Explain and CollisionGraph ask for the two parts of an Explanation. Materialize
	// asks for a Copy.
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

// Explanation is what a request may ask for beside its answer.
type Explanation struct {
	// OpenPath is nil when X and Y are separated.
	OpenPath       *OpenPath
	CollisionGraph *CollisionGraph
}

// CollisionGraph is what a client that has the graph's edges needs to draw the d-collision graph.
type CollisionGraph struct {
	Colliders      []string `json:"colliders" doc:"The unconditioned colliders. An edge that leaves z is dropped, one into a collider stays directed, and any other is undirected."`
	SeparatedNodes []string `json:"separated_nodes" doc:"All that is d-separated from x, also when the question has y."`
}

// Ask answers one d-separation question about a graph, and says which engine did.
func (s *Service) Ask(ctx context.Context, name string, request Request) (Answer, Engine, error) {
	engine := cmp.Or(request.Engine, Cypher)
	if request.Materialize && engine != Cypher {
		trace.Warn(ctx, "materialize runs in Cypher, so the %s engine was not used", engine)
		engine = Cypher
	}
	var needed dependence
	if !request.Materialize && !request.CollisionGraph {
		needed = dependenceOf(engine, request.Question)
	}
	read := catalog.Read[Answer]
	if engine == Cypher && !request.Materialize {
		read = catalog.ReadAssuming[Answer]
	}
	answer, err := read(ctx, s.catalog, name, func(view *catalog.View) (Answer, error) {
		d, err := openDAG(ctx, view, request.EdgeTypes, needed)
		if err != nil {
			return Answer{}, err
		}
		if !request.Materialize {
			engine = d.engineFor(ctx, request.Engine, Cypher)
		}
		q, err := d.resolveQuestion(ctx, request.Question, optional)
		if err != nil {
			return Answer{}, err
		}
		// The explanation comes first, since nothing may fail once a copy has been written.
		explanation, err := d.explain(ctx, q, request)
		if err != nil {
			return Answer{}, err
		}
		var answer Answer
		switch {
		case request.Materialize:
			answer, err = s.materialize(ctx, d, q)
		case engine == Cypher && d.region == nil:
			var version int64
			answer, version, err = d.answerInCypher(ctx, q)
			view.Confirm(version)
		default:
			answer, err = runInMemory(ctx, d, searchPhase[engine], func(loaded *loadedDAG) (Answer, error) { return loaded.answerInMemory(q), nil })
		}
		answer.Explanation = explanation
		return answer, err
	})
	return answer, engine, err
}

// Reading a region is the generation phase of the d-collision method, since that finds the
// ancestors. Their edges come with them, so the marking needs no further statement.
var (
	readPhase   = map[Engine]string{Cypher: "generation", Memory: "load"}
	searchPhase = map[Engine]string{Cypher: "marking", Memory: "search"}
)

// dependenceOf returns what some questions depend on: the whole graph if any lacks Y.
func dependenceOf(engine Engine, questions ...Question) dependence {
	if slices.ContainsFunc(questions, func(q Question) bool { return len(q.Y) == 0 }) {
		return dependence{}
	}
	return dependence{names: namesIn(questions), phase: readPhase[engine]}
}

func namesIn(questions []Question) (names []string) {
	for _, q := range questions {
		names = append(append(append(names, q.X...), q.Y...), q.Z...)
	}
	return names
}

// question is a valid Question, with its sets as sorted node numbers.
type question struct {
	x, y, z []int32
}

// resolveQuestion checks a question, and warns if its Z leaves out nodes that the graph conditions on.
func (d *storedDAG) resolveQuestion(ctx context.Context, asked Question, needsY bool) (question, error) {
	sets, err := d.resolveSets(ctx, field{"x", asked.X, required}, field{"y", asked.Y, needsY}, field{"z", asked.Z, optional})
	if err != nil {
		return question{}, err
	}
	d.warnOfUnconditioned(ctx, sets[2])
	return question{x: sets[0], y: sets[1], z: sets[2]}, nil
}

func (d *loadedDAG) answerInMemory(q question) Answer {
	if len(q.y) > 0 {
		return Answer{Z: d.names.Of(q.z), Separated: d.Separated(q.x, q.y, q.z)}
	}
	return Answer{Z: d.names.Of(q.z), SeparatedNodes: d.names.Of(d.SeparatedNodes(q.x, q.z))}
}

// answerFromMarked turns the result of the marking phase into an answer. The marked
// nodes are X and those d-connected to it. For a question with Y, it is enough that
// they hold some node of Y if any is d-connected. The set is changed.
func (d *storedDAG) answerFromMarked(q question, marked graph.Set) Answer {
	if len(q.y) > 0 {
		return Answer{Z: d.names.Of(q.z), Separated: !slices.ContainsFunc(q.y, marked.Has)}
	}
	marked.Add(q.z...)
	return Answer{Z: d.names.Of(q.z), SeparatedNodes: d.names.Of(marked.Complement(len(d.names)))}
}

// explain works in memory, whatever the engine, because Cypher searches fast only
// as long as it keeps no paths.
func (d *storedDAG) explain(ctx context.Context, q question, request Request) (Explanation, error) {
	wantsPath := request.Explain && len(q.y) > 0
	if request.Explain && !wantsPath {
		trace.Warn(ctx, "explain needs y, the other end of the path")
	}
	if !wantsPath && !request.CollisionGraph {
		return Explanation{}, nil
	}
	return runInMemory(ctx, d, "explain", func(loaded *loadedDAG) (explanation Explanation, _ error) {
		if wantsPath {
			explanation.OpenPath = loaded.describe(loaded.OpenPath(q.x, q.y, q.z))
		}
		if request.CollisionGraph {
			colliders, separated := loaded.UnconditionedColliders(q.z), loaded.SeparatedNodes(q.x, q.z)
			explanation.CollisionGraph = &CollisionGraph{d.names.Of(colliders), d.names.Of(separated)}
		}
		return explanation, nil
	})
}
