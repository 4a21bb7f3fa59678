package api

import (
	"context"

	"collider/internal/base/admission"
	"collider/internal/base/fault"
	"collider/internal/base/trace"
)

// lane is one kind of work that is bounded by itself, so that it cannot starve another.
type lane struct {
	*admission.Lane
	what, setting string
}

func (s *server) openLanes() {
	limits := s.config.Limits
	s.quick = lane{admission.NewLane(limits.MaxQuick, limits.MaxQuickQueued), "requests", "--max-quick"}
	s.heavy = lane{admission.NewLane(limits.MaxHeavy, limits.MaxHeavyQueued), "imports, heavy analyses and runs", "--max-heavy"}
	s.bodies = lane{admission.NewLane(limits.MaxLargeBodies, limits.MaxHeavyQueued), "large requests", "--max-large-bodies"}
	s.config.Metrics.watchLane("quick", s.quick.Lane)
	s.config.Metrics.watchLane("heavy", s.heavy.Lane)
	s.config.Metrics.watchLane("large_bodies", s.bodies.Lane)
}

func (s *server) laneFor(heavy bool) lane {
	if heavy {
		return s.heavy
	}
	return s.quick
}

func (l lane) busy() error {
	err := fault.New(fault.Busy, "the server has too many %s at the moment; try again shortly (see %s)", l.what, l.setting)
	err.Setting = l.setting
	return err
}

// enter waits briefly for a turn in a lane, and returns the function that ends it.
func (s *server) enter(ctx context.Context, l lane) (leave func(), err error) {
	ticket := l.Join()
	if ticket == nil {
		return nil, l.busy()
	}
	if ticket.TryTurn() {
		return ticket.Leave, nil
	}
	patience, cancel := context.WithTimeout(ctx, s.config.Limits.QueueWait)
	defer cancel()
	if awaitTurn(patience, ticket) == nil {
		return ticket.Leave, nil
	}
	ticket.Leave()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return nil, l.busy()
}

// awaitTurn shows a wait, if there is one, as a phase.
func awaitTurn(ctx context.Context, ticket *admission.Ticket) error {
	if ticket.TryTurn() {
		return nil
	}
	defer trace.Phase(ctx, "queue")()
	return ticket.AwaitTurn(ctx)
}
