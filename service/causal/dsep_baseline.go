package causal

import (
	"context"
	"errors"
	"slices"
	"time"

	"collider/cypher"
	"collider/internal/base/trace"
	"collider/internal/causal"
	"collider/internal/graph"
)

// Baseline is a method that the engines are measured against.
type Baseline string

// InPlace is the d-collision method as its authors run it, with one search from
// each node. PathEnumeration is their own baseline, which tests every simple path.
const (
	InPlace         Baseline = "in_place"
	PathEnumeration Baseline = "path_enumeration"
)

// Trial is the outcome of one question to a baseline.
type Trial struct {
	// Answer is nil when the time ran out.
	Answer *Answer
	// Timings leave out the copying before and the reset after, as the paper does.
	Timings []trace.Timing
}

// Experiment is a series of questions to a baseline.
type Experiment struct {
	Baseline  Baseline
	Questions []Question
	EdgeTypes []string
	// TimeLimit is for each question.
	TimeLimit time.Duration
}

// Try runs an experiment on a scratch copy of a graph, and deletes the copy. It
// ends after the first question that runs out of time.
func (s *Service) Try(ctx context.Context, name string, experiment Experiment) ([]Trial, error) {
	return withStoredDAG(ctx, s, name, experiment.EdgeTypes, func(d *storedDAG) (trials []Trial, err error) {
		if err := d.requireDAG("a baseline"); err != nil {
			return nil, err
		}
		questions, err := s.resolveAll(ctx, d, experiment.Questions)
		if err != nil {
			return nil, err
		}
		err = s.withScratch(ctx, d, func(ctx context.Context, scratch *cypher.Scratch) error {
			defer trace.Phase(ctx, "trials")()
			listed := 0
			for i, q := range questions {
				trace.Advance(ctx, int64(i), int64(len(questions)))
				if i > 0 {
					if err := scratch.Reset(ctx); err != nil {
						return err
					}
				}
				trial, err := experiment.runTrial(ctx, d, scratch, q)
				trials = append(trials, trial)
				if err != nil || trial.Answer == nil {
					return err
				}
				listed += len(trial.Answer.SeparatedNodes)
				if err := s.checkAnswerSize(int64(listed)); err != nil {
					return err
				}
			}
			return nil
		})
		return trials, err
	})
}

// withScratch calls work with a scratch copy. It deletes the copy before it
// returns, so that the deletion disturbs no later measurement.
func (s *Service) withScratch(ctx context.Context, d *storedDAG, work func(context.Context, *cypher.Scratch) error) error {
	directed, bidirected, err := d.readArcs(ctx)
	if err != nil {
		return err
	}
	nodes, arcs := causal.WithHiddenCauses(len(d.names), slices.Compact(directed), bidirected)
	// The graph has been read whole, so a later change to it does not matter.
	if err := d.view.Check(ctx); err != nil {
		return err
	}
	var copied int64
	err = s.catalog.Lease(ctx, func(ctx context.Context, generation int64) error {
		copied = generation
		endCopy := trace.Phase(ctx, "copy")
		scratch, err := s.catalog.OwnDB().NewScratch(ctx, generation, nodes, arcs)
		endCopy()
		if err != nil {
			return err
		}
		return work(ctx, scratch)
	})
	if err != nil {
		return err
	}
	defer trace.Phase(ctx, "cleanup")()
	if err := s.catalog.OwnDB().Abandon(ctx, copied); err != nil {
		return err
	}
	return s.catalog.CollectOne(ctx, copied)
}

// runTrial puts one question to the baseline. Running out of its time limit is no error.
func (e Experiment) runTrial(ctx context.Context, d *storedDAG, scratch *cypher.Scratch, q question) (Trial, error) {
	limited, cancel := context.WithTimeout(ctx, e.TimeLimit)
	defer cancel()
	limited, record := trace.Start(limited)
	separated, err := e.Baseline.separate(limited, scratch, q)
	trial := Trial{Timings: record.Timings()}
	// Neo4j may end the transaction, with another error, before the context's timer fires.
	if deadline, _ := limited.Deadline(); errors.Is(err, context.DeadlineExceeded) || err != nil && time.Now().After(deadline) {
		return trial, ctx.Err()
	}
	if err != nil {
		return trial, err
	}
	// The copy numbers its hidden causes after the graph's own nodes.
	firstHidden, _ := slices.BinarySearch(separated, int32(len(d.names)))
	marked := graph.FullSet(len(d.names))
	marked.Remove(separated[:firstHidden]...)
	trial.Answer = new(d.answerFromMarked(q, marked))
	return trial, nil
}

// separate returns, sorted, the nodes of the copy that Z d-separates from X.
func (b Baseline) separate(ctx context.Context, scratch *cypher.Scratch, q question) ([]int32, error) {
	if b == PathEnumeration {
		defer trace.Phase(ctx, "search")()
		if err := scratch.Condition(ctx, q.z); err != nil {
			return nil, err
		}
		return scratch.Blocked(ctx, q.x)
	}
	endGeneration := trace.Phase(ctx, "generation")
	err := scratch.Condition(ctx, q.z)
	if err == nil {
		err = scratch.Generate(ctx)
	}
	endGeneration()
	if err != nil {
		return nil, err
	}
	defer trace.Phase(ctx, "marking")()
	return scratch.Unreached(ctx, q.x)
}
