// Package chase repairs a graph in memory. For each match of a rule's source that
// does not extend to its target, it generates the nodes, edges, labels and
// properties that the target lacks, until no rule can add more.
//
// Start at Run. repair.go repairs one violation, and fill.go finds the values of
// its properties. Both search the graph with match.go, in the order that plan.go
// chooses. store.go and index.go hold the graph and can roll an attempt back.
//
// Discovery has a matcher of its own, because its graph never changes and this
// one grows while it is searched.
package chase

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"collider/internal/base/trace"
	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/rules/join"
)

// The properties that record the provenance of a new node or edge.
const (
	RuleProperty = "generated_by_rule"
	RunProperty  = "generated_by_run"
)

// Options say how far a chase may go, and what it may create.
type Options struct {
	MaxRounds, MaxChanges int
	// MaxListed is how many unrepairable violations are listed for each rule.
	MaxListed int
	Join      join.Limits

	// Run is the value of RunProperty.
	Run string
	// The id of a new node is IDPrefix followed by a number.
	IDPrefix string
	// IDProperty, if set, holds each node's id. A rule may then choose the id.
	IDProperty string
	// A new node needs one of Labels, and a new edge one of Types, unless the
	// list is empty.
	Labels, Types []string
}

// Element is the position of a node, or of an edge, in the graph.
type Element struct {
	IsEdge   bool
	Position int32
}

// Kind is what a change does to its element.
type Kind int

// The kinds of change. Fill sets a property that was missing. Fill and AddLabel are
// recorded only for elements that the graph had before the chase, since Create
// stands for a new element with all its labels and properties.
const (
	Create Kind = iota
	Fill
	AddLabel
)

// Change is one addition to the graph. Its values are read from the graph itself.
type Change struct {
	Kind Kind
	Element
	Rule string
	// Name is the property that was filled, or the label that was added.
	Name string
}

// Failure is a violation that cannot be repaired by adding to the graph.
type Failure struct {
	// Match gives the id of each node of the source.
	Match  map[string]string
	Reason string
}

// Outcome is what the last application of one rule found.
type Outcome struct {
	Matches, Unrepairable int
	Failures              []Failure
	// Firing is whether that application changed the graph.
	Firing bool
}

// Result is the record of a chase.
type Result struct {
	// Stop is nil if the chase converged, and otherwise ErrRounds or ErrChanges.
	Stop error
	// Rounds counts the rounds that changed something. A round applies each rule once.
	Rounds int
	// Changes is nil unless the chase converged.
	Changes []Change
	// Outcomes is in the order of the rules.
	Outcomes []Outcome
}

// The reasons for which a chase stops before it converges.
var (
	ErrRounds  = errors.New("too many rounds")
	ErrChanges = errors.New("too many changes")
)

// Run applies the restricted chase to g, in place: a violation is repaired only
// if it still is one when its turn comes (Fagin, Kolaitis, Miller and Popa,
// "Data exchange: semantics and query answering", 2005). Nothing is overwritten
// or removed, and each violation is repaired wholly or not at all. A round costs
// one evaluation of each rule. After an error or a Stop, g is only partly repaired.
func Run(ctx context.Context, g *graph.Graph, ruleSet []rules.Rule, options Options) (Result, error) {
	s := newStore(g)
	result := Result{Outcomes: make([]Outcome, len(ruleSet))}
	repairers := make([]*repairer, len(ruleSet))
	for i, rule := range ruleSet {
		repairers[i] = newRepairer(s, rule.Named(), options)
	}
	for {
		before := s.revision
		for i, r := range repairers {
			err := r.apply(ctx, &result.Outcomes[i])
			if errors.Is(err, ErrChanges) {
				return Result{Stop: ErrChanges, Rounds: result.Rounds + 1, Outcomes: result.Outcomes}, nil
			} else if err != nil {
				return Result{}, rules.WithRuleName(r.rule, err)
			}
		}
		if s.revision == before {
			result.Changes = s.changes
			return result, nil
		}
		if result.Rounds == options.MaxRounds {
			result.Stop = ErrRounds
			return result, nil
		}
		result.Rounds++
		trace.Advance(ctx, int64(len(s.changes)), 0)
	}
}

// apply finds the rule's violations and repairs them in turn. If the graph has not
// changed since the last application began, the outcome of that one still stands.
func (r *repairer) apply(ctx context.Context, outcome *Outcome) error {
	if r.appliedAt == r.store.revision {
		return nil
	}
	r.appliedAt = r.store.revision
	r.matcher = matcher{ctx: ctx, store: r.store, limits: r.options.Join, bound: map[string]Element{}, err: ctx.Err()}
	*outcome = Outcome{}
	variables := r.rule.Source.Variables()
	violations, err := r.findViolations(variables, outcome)
	if err != nil {
		return err
	}
	for match := range slices.Chunk(violations, len(variables)) {
		clear(r.bound)
		for i, variable := range variables {
			r.bound[variable] = match[i]
		}
		// An earlier repair may have satisfied this match too.
		if r.store.revision == r.appliedAt || !r.isSatisfied() {
			r.record(outcome, r.repair())
		}
		if len(r.store.changes) > r.options.MaxChanges {
			return ErrChanges
		}
		if !r.proceed() {
			break
		}
	}
	return r.err
}

// findViolations counts the matches in the outcome, and returns the violating ones
// in one flat list, with an element for each of the variables.
func (r *repairer) findViolations(variables []string, outcome *Outcome) (violations []Element, err error) {
	err = r.eachMatch(r.rule.Source, func() error {
		outcome.Matches++
		if r.isSatisfied() {
			return nil
		}
		for _, variable := range variables {
			violations = append(violations, r.bound[variable])
		}
		return r.limits.CheckRows(len(violations) / len(variables))
	})
	return violations, err
}

// record notes in the outcome whether the bound violation was repaired.
func (r *repairer) record(outcome *Outcome, repaired bool) {
	if repaired {
		outcome.Firing = true
		return
	}
	outcome.Unrepairable++
	if len(outcome.Failures) != r.options.MaxListed {
		failure := Failure{Match: map[string]string{}, Reason: fmt.Sprintf(r.reasonFormat, r.reasonArgs...)}
		for _, node := range r.rule.Source.Nodes {
			failure.Match[node.Var] = r.store.Nodes[r.bound[node.Var].Position].ID
		}
		outcome.Failures = append(outcome.Failures, failure)
	}
}
