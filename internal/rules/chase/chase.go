// Package chase repairs a graph in memory: it adds what the targets of violated
// rules lack, until no rule can add more.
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

// The properties that say where a new node or edge came from.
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
	// IDPrefix and a number make the id of a new node.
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

// The kinds of change. Whatever happens to a created element is part of Create.
const (
	Create Kind = iota
	Fill
	AddLabel
)

// Change is one addition to the graph, which holds the values.
type Change struct {
	Kind Kind
	Element
	Rule string
	// Name is the property that was filled, or the label that was added.
	Name string
}

// Failure is a violation that no addition mends.
type Failure struct {
	// Match gives the id of each node of the source.
	Match  map[string]string
	Reason string
}

// Outcome is how one rule stood when it was last checked.
type Outcome struct {
	Matches, Unrepairable int
	Failures              []Failure
	// Firing is whether the rule still changed the graph.
	Firing bool
}

// Result is the record of a chase.
type Result struct {
	// Stop is nil if the chase converged, and otherwise ErrRounds or ErrChanges.
	Stop error
	// Rounds counts the passes over the rules that changed something.
	Rounds   int
	Changes  []Change
	Outcomes []Outcome
}

// The reasons for which a chase stops before it converges.
var (
	ErrRounds  = errors.New("too many rounds")
	ErrChanges = errors.New("too many changes")
)

// Run applies the restricted chase to g, in place: a violation is mended only
// if it still is one when its turn comes (Fagin, Kolaitis, Miller and Popa,
// "Data exchange: semantics and query answering", 2005). Nothing is overwritten
// or removed, and each violation is mended wholly or not at all. A round costs
// one evaluation of each rule.
func Run(ctx context.Context, g *graph.Graph, ruleSet []rules.Rule, options Options) (Result, error) {
	s := newStore(g)
	result := Result{Outcomes: make([]Outcome, len(ruleSet))}
	passes := make([]*pass, len(ruleSet))
	for i, r := range ruleSet {
		passes[i] = newPass(s, r.Named(), options)
	}
	for {
		before := s.version
		for i, p := range passes {
			err := p.run(ctx, &result.Outcomes[i])
			if errors.Is(err, ErrChanges) {
				return Result{Stop: ErrChanges, Rounds: result.Rounds + 1, Outcomes: result.Outcomes}, nil
			} else if err != nil {
				return Result{}, rules.Blame(p.rule, err)
			}
		}
		if s.version == before {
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

// pass applies one rule to the store.
type pass struct {
	*mender
	variables []string
	// checked is the version of the store at which the last pass began.
	checked int
}

func newPass(s *store, r rules.Rule, options Options) *pass {
	return &pass{newMender(s, r, options), r.Source.Variables(), -1}
}

func (p *pass) run(ctx context.Context, outcome *Outcome) error {
	if p.checked == p.store.version {
		return nil
	}
	*outcome, p.checked = Outcome{}, p.store.version
	p.begin(ctx)
	violations, err := p.violations(outcome)
	if err != nil {
		return err
	}
	for match := range slices.Chunk(violations, len(p.variables)) {
		clear(p.bound)
		for i, variable := range p.variables {
			p.bound[variable] = match[i]
		}
		switch {
		case p.store.version != p.checked && p.isSatisfied():
		case p.mend():
			outcome.Firing = true
		default:
			p.report(outcome)
		}
		if len(p.store.changes) > p.options.MaxChanges {
			return ErrChanges
		}
		if !p.step() {
			break
		}
	}
	return p.err
}

// violations returns the violating matches end to end, each in the order of
// p.variables.
func (p *pass) violations(outcome *Outcome) (violations []Element, err error) {
	err = p.eachMatch(p.rule.Source, func() error {
		if outcome.Matches++; p.isSatisfied() {
			return nil
		}
		for _, variable := range p.variables {
			violations = append(violations, p.bound[variable])
		}
		return p.options.Join.CheckRows(len(violations) / len(p.variables))
	})
	return violations, err
}

func (p *pass) report(outcome *Outcome) {
	if outcome.Unrepairable++; len(outcome.Failures) == p.options.MaxListed {
		return
	}
	failure := Failure{Match: map[string]string{}, Reason: fmt.Sprintf(p.reason, p.evidence...)}
	for _, node := range p.rule.Source.Nodes {
		failure.Match[node.Var] = p.store.Nodes[p.bound[node.Var].Position].ID
	}
	outcome.Failures = append(outcome.Failures, failure)
}
