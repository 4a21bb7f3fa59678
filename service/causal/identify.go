package causal

import (
	"context"
	"fmt"
	"slices"

	"collider/internal/base/fault"
	"collider/internal/base/lists"
	"collider/internal/causal"
	"collider/internal/causal/formula"
	"collider/internal/graph"
)

// Identification says whether the distribution of the observed nodes determines a total effect.
type Identification struct {
	Identifiable bool            `json:"identifiable"`
	Strategy     causal.Strategy `json:"strategy" enum:"adjustment,front_door,id" doc:"The simplest that works; id is the general algorithm, which also finds that none does."`
	Set          []string        `json:"set,omitzero" required:"false" doc:"What to adjust for, or the mediators of the front door."`
	Reason       string          `json:"reason" doc:"How the effect is identified, or why it is not."`
	Formula      string          `json:"formula,omitempty" example:"P(y | do(x)) = Σ_{z} P(z) P(y | x, z)" doc:"A prime marks a summed copy of a node."`
	LaTeX        string          `json:"latex,omitempty"`
	Expression   *Expression     `json:"expression,omitempty"`
	Free         []string        `json:"free,omitempty" doc:"Nodes that the formula leaves free, beside the exposure and the outcome. Any value of theirs gives the same result."`
	Hedge        *Hedge          `json:"hedge,omitempty"`
}

// Expression is a formula as a tree. It has P and Given, or Sum and Of, or Product, or Ratio.
type Expression struct {
	P       []string     `json:"p,omitempty" doc:"The probability of these nodes."`
	Given   []string     `json:"given,omitzero" required:"false"`
	Sum     []string     `json:"sum,omitempty" doc:"Binds these nodes within of, also where they have a value outside."`
	Of      *Expression  `json:"of,omitempty"`
	Product []Expression `json:"product,omitempty"`
	Ratio   []Expression `json:"ratio,omitempty" doc:"The numerator and the denominator."`
}

// Hedge is the proof that an effect is not identifiable, in the diagram without its latent nodes.
type Hedge struct {
	Forest    []string `json:"forest" doc:"Nodes that hidden causes connect, some of them exposures. Each leads to a root within the set."`
	Subforest []string `json:"subforest" doc:"A part of the forest with the same properties, but with no exposure."`
	Roots     []string `json:"roots" doc:"Nodes of both that lead to an outcome without passing an exposure."`
}

// Identify finds a formula for the total effect that uses no latent or excluded node. It also
// returns the study with its defaults filled in.
func (s *Service) Identify(ctx context.Context, name string, edgeTypes []string, asked Study, exclude []string,
) (Study, Identification, error) {
	var study Study
	found, err := withLoadedDAG(ctx, s, name, edgeTypes, asked.dependence(exclude), func(d *loadedDAG) (none Identification, err error) {
		if err := d.requireDAG("identify"); err != nil {
			return none, err
		}
		var sets [][]int32
		if study, sets, err = d.resolveStudy(ctx, asked, field{"exclude", exclude, optional}); err != nil {
			return none, err
		}
		if latent := d.latentAmong(sets[0], sets[1]); len(latent) > 0 {
			return none, fault.New(fault.InvalidRequest, "%s, so no data can estimate this effect", d.clause(latent, "latent")).
				About(d.names.Of(latent)...)
		}
		d.warnOfIgnoredSelection(ctx, "identification")
		found, err := s.identify(ctx, d, causal.IdentifyQuery{X: sets[0], Y: sets[1], Exclude: sets[2], MaxSize: s.limits.MaxFormulaSize})
		if err == nil && found.Identifiable && found.Expression == nil {
			err = fault.Limit("--max-formula-size", "the effect is identifiable, but its formula takes more than %d names", s.limits.MaxFormulaSize)
		}
		return found, err
	})
	return study, found, err
}

// briefFormula is the most names in the formula that comes unasked with a failed adjustment. That is a few
// lines of text, and keeps such a request about as quick as one that succeeds.
const briefFormula = 200

// otherwise says whether a total effect that no allowed set adjusts for is identified in another way. It returns nil if it cannot tell.
func (s *Service) otherwise(ctx context.Context, d *loadedDAG, q causal.Query) (*Identification, error) {
	if d.class != graph.DAG || len(d.Marks.Selected) > 0 || len(d.latentAmong(q.X, q.Y)) > 0 {
		return nil, nil
	}
	found, err := s.identify(ctx, d, causal.IdentifyQuery{
		X: q.X, Y: q.Y, Exclude: q.Exclude, MaxSize: min(briefFormula, s.limits.MaxFormulaSize), NoSet: len(q.Include) == 0,
	})
	if fault.CodeOf(err) == fault.LimitExceeded {
		return nil, nil
	}
	return &found, err
}

func (s *Service) identify(ctx context.Context, d *loadedDAG, q causal.IdentifyQuery) (Identification, error) {
	q.MaxEdges = s.limits.MaxDerivedEdges
	found, err := d.Identify(ctx, q)
	if err != nil {
		return Identification{}, s.explainLimit(err)
	}
	named := Identification{Identifiable: found.Hedge == nil, Strategy: found.Strategy, Reason: d.howIdentified(found)}
	if found.Strategy != causal.ByID {
		named.Set = d.names.Of(found.Set)
	}
	if h := found.Hedge; h != nil {
		named.Hedge = &Hedge{d.names.Of(h.Forest), d.names.Of(h.Subforest), d.names.Of(h.Roots)}
	}
	if p := found.Formula; p != nil {
		named.Formula, named.LaTeX = formula.Text.Equation(q.X, q.Y, p, d.names), formula.LaTeX.Equation(q.X, q.Y, p, d.names)
		named.Expression = new(d.expressionOf(p))
		named.Free = d.names.Of(graph.NewSet(len(d.names), slices.Concat(q.X, q.Y)...).Absent(p.Free()))
	}
	return named, nil
}

func (d *loadedDAG) howIdentified(found causal.Identification) string {
	switch {
	case found.Hedge != nil:
		path := d.describe(found.Hedge.Path)
		return fmt.Sprintf("%s affects %s, hidden causes join them too (%s), and no data can tell the two apart",
			path.Nodes[0], path.Nodes[len(path.Nodes)-1], path.abridged())
	case found.Zero:
		return "no causal path leads from the exposure to the outcome, so the effect is zero"
	case found.Strategy == causal.ByFrontDoor:
		return fmt.Sprintf("every causal path passes the front door %s", d.set(found.Set))
	case found.Strategy == causal.ByID:
		return "neither an adjustment set nor a front door exists, but the do-calculus gives a formula"
	case len(found.Set) == 0:
		return "no biasing path is open, so nothing needs adjusting for"
	}
	return fmt.Sprintf("adjusting for %s blocks every biasing path", d.set(found.Set))
}

func (d *storedDAG) expressionOf(p formula.Product) Expression {
	factors := lists.Map(p, func(f *formula.Factor) Expression {
		switch {
		case f.Of != nil:
			return Expression{P: d.names.Of(f.Of), Given: d.names.Of(f.Given)}
		case f.Summed != nil:
			return Expression{Sum: d.names.Of(f.Summed), Of: new(d.expressionOf(f.Parts))}
		}
		return Expression{Ratio: []Expression{d.expressionOf(f.Parts), d.expressionOf(f.Divisors)}}
	})
	if len(factors) == 1 {
		return factors[0]
	}
	return Expression{Product: factors}
}
