package causal

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"collider/cypher"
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
	if err := s.checkBatchSize(batch.Questions); err != nil {
		return nil, engine, err
	}
	answers, err := withRegion(ctx, s, name, batch.EdgeTypes, dependenceOf(engine, batch.Questions...), func(d *storedDAG) ([]Answer, error) {
		questions, err := s.resolveAll(ctx, d, batch.Questions)
		if err != nil {
			return nil, err
		}
		if engine = d.engineFor(ctx, batch.Engine, Memory); engine == Cypher && d.region == nil {
			defer trace.Phase(ctx, "search")()
			return s.answerAll(ctx, questions, func(ctx context.Context, q question) (Answer, error) {
				// Questions overlap in time, so a sum of their phases would mislead. Each gets
				// a trace of its own, which is dropped.
				ctx, _ = trace.Start(ctx)
				answer, _, err := d.answerInCypher(ctx, q)
				return answer, err
			})
		}
		return runInMemory(ctx, d, "search", func(loaded *loadedDAG) ([]Answer, error) {
			return s.answerAll(ctx, questions, func(_ context.Context, q question) (Answer, error) { return loaded.answerInMemory(q), nil })
		})
	})
	return answers, engine, err
}

func (s *Service) checkBatchSize(asked []Question) error {
	if len(asked) > s.limits.MaxBatch {
		return fault.Limit("--max-batch", "a request takes %d queries, not %d; send them in parts", s.limits.MaxBatch, len(asked))
	}
	return nil
}

// resolveAll returns the questions, or the error of the first bad one.
func (s *Service) resolveAll(ctx context.Context, d *storedDAG, asked []Question) ([]question, error) {
	if err := s.checkBatchSize(asked); err != nil {
		return nil, err
	}
	defer trace.Phase(ctx, "names")()
	// One look-up serves the captions of all the questions.
	captions := slices.DeleteFunc(namesIn(asked), func(name string) bool {
		_, isID := d.names.Find(name)
		return isID
	})
	if _, err := d.view.LookUp(ctx, captions...); err != nil {
		return nil, err
	}
	questions := make([]question, len(asked))
	for i := range asked {
		q, err := d.resolveQuestion(ctx, asked[i], optional)
		if bad, ok := errors.AsType[*fault.Error](err); ok && !cypher.LostRace(err) {
			numbered := *bad
			numbered.Detail = fmt.Sprintf("queries[%d]: %s", i, bad.Detail)
			return nil, &numbered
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
