// Package admission bounds how much work runs at once, and how much may wait.
// A caller joins a Lane, awaits its turn, works, and leaves.
package admission

import "context"

// Lane lets a fixed number of callers work, and a fixed number wait their turn
// in order of arrival. It is safe for concurrent use.
type Lane struct {
	// Both channels are semaphores. working counts the callers that work, and
	// admitted counts those and the ones that wait.
	working  chan struct{}
	admitted chan struct{}
}

// NewLane returns a lane with these capacities. It always lets at least one caller work.
func NewLane(working, waiting int) *Lane {
	working = max(working, 1)
	return &Lane{working: make(chan struct{}, working), admitted: make(chan struct{}, working+max(waiting, 0))}
}

// Load returns how many callers work, and how many wait.
func (l *Lane) Load() (working, waiting int) {
	working = len(l.working)
	return working, max(len(l.admitted)-working, 0)
}

// Ticket is one caller's place in a lane.
type Ticket struct {
	lane    *Lane
	working bool
}

// Join takes a place without blocking, or returns nil if the lane is full. The
// caller must Leave.
func (l *Lane) Join() *Ticket {
	select {
	case l.admitted <- struct{}{}:
		return &Ticket{lane: l}
	default:
		return nil
	}
}

// TryTurn takes a turn if one is free, without blocking, and reports whether the ticket has one.
func (t *Ticket) TryTurn() bool {
	if !t.working {
		select {
		case t.lane.working <- struct{}{}:
			t.working = true
		default:
		}
	}
	return t.working
}

// AwaitTurn blocks until the ticket may work, or the context ends.
func (t *Ticket) AwaitTurn(ctx context.Context) error {
	if t.working {
		return nil
	}
	select {
	case t.lane.working <- struct{}{}:
		t.working = true
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Leave gives up the place, whether or not its turn came.
func (t *Ticket) Leave() {
	if t.working {
		<-t.lane.working
	}
	<-t.lane.admitted
}
