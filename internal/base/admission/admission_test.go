package admission

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"
)

func TestTurnsComeInOrderAndAFullLaneRefuses(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		lane := NewLane(1, 3)
		first := lane.Join()
		first.TryTurn()
		impatient, giveUp := context.WithCancel(t.Context())
		var order []int
		for i, ctx := range []context.Context{t.Context(), impatient, t.Context()} {
			ticket := lane.Join()
			go func() {
				defer ticket.Leave()
				if ticket.AwaitTurn(ctx) == nil {
					order = append(order, i)
				}
			}()
			synctest.Wait()
		}
		if working, waiting := lane.Load(); lane.Join() != nil || working != 1 || waiting != 3 {
			t.Errorf("%d work and %d wait, and the lane must be full", working, waiting)
		}

		giveUp()
		synctest.Wait()
		first.Leave()
		synctest.Wait()
		if working, waiting := lane.Load(); !slices.Equal(order, []int{0, 2}) || working+waiting != 0 {
			t.Errorf("turns came in the order %v; %d still work and %d wait", order, working, waiting)
		}
	})
}
