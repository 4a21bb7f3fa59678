package causal

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/base/workers"
)

// Batch is many questions about one version of a graph.
type Batch struct {
	Questions []Question
	EdgeTypes []string
	// Engine is Memory unless set.
	Engine Engine
}

// AskAll answers a batch in order, on all cores, and says which engine did. One
// bad question fails them all.
func (s *Service) AskAll(ctx context.Context, name string, batch Batch) ([]Answer, Engine, error) {
	engine := cmp.Or(batch.Engine, Memory)
	answers, err := withStoredDAG(ctx, s, name, batch.EdgeTypes, func(d *storedDAG) ([]Answer, error) {
		questions, err := s.resolveAll(ctx, d, batch.Questions)
		if err != nil {
			return nil, err
		}
		if engine == Cypher {
			defer trace.Phase(ctx, "search")()
			return s.answerAll(ctx, questions, func(ctx context.Context, q question) (Answer, error) {
				// Questions overlap in time, so a sum of their phases would mislead. Each gets
				// a trace of its own, which is dropped.
				ctx, _ = trace.Start(ctx)
				return d.answerInCypher(ctx, q)
			})
		}
		return runInMemory(ctx, d, "search", func(loaded *loadedDAG) ([]Answer, error) {
			return s.answerAll(ctx, questions, func(_ context.Context, q question) (Answer, error) { return loaded.answerInMemory(q), nil })
		})
	})
	return answers, engine, err
}

// resolveAll returns the questions, or the error of the first bad one.
func (s *Service) resolveAll(ctx context.Context, d *storedDAG, asked []Question) ([]question, error) {
	if len(asked) > s.limits.MaxBatch {
		return nil, fault.Limit("--max-batch", "a request takes %d queries, not %d; send them in parts", s.limits.MaxBatch, len(asked))
	}
	defer trace.Phase(ctx, "names")()
	questions := make([]question, len(asked))
	for i := range asked {
		q, err := d.resolveQuestion(ctx, asked[i], optional)
		if bad, ok := errors.AsType[*fault.Error](err); ok {
			bad.Detail = fmt.Sprintf("queries[%d]: %s", i, bad.Detail)
		}
		if err != nil {
			return nil, err
		}
		questions[i] = q
	}
	return questions, nil
}

type answerFunc func(context.Context, question) (Answer, error)

func (s *Service) answerAll(ctx context.Context, questions []question, answer answerFunc) ([]Answer, error) {
	answers := make([]Answer, len(questions))
	var listed atomic.Int64
	err := workers.Each(ctx, len(questions), func(ctx context.Context, i int) (err error) {
		if answers[i], err = answer(ctx, questions[i]); err != nil {
			return err
		}
		return s.checkAnswerSize(listed.Add(int64(len(answers[i].SeparatedNodes))))
	})
	return answers, err
}

// checkAnswerSize refuses answers that together list too many nodes.
func (s *Service) checkAnswerSize(nodes int64) error {
	if nodes <= int64(s.limits.MaxAnswerNodes) {
		return nil
	}
	return fault.Limit("--max-answer-nodes", "the answers list more than %d nodes; send fewer queries without y at a time",
		s.limits.MaxAnswerNodes)
}
