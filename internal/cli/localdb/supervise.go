package localdb

import (
	"context"
	"log/slog"
	"time"
)

// restartPause keeps a Neo4j that cannot start from taking the whole processor.
const restartPause = 5 * time.Second

// Supervise starts Neo4j again whenever it ends, as it does when its heap runs
// out. The function that it returns takes the place of Stop, and no other method
// may be called meanwhile.
func (s *Server) Supervise(log *slog.Logger) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	go func() {
		defer close(done)
		for s.revive(ctx, log) {
			log.Info("the local Neo4j is back")
		}
	}()
	return func() {
		cancel()
		<-done
		s.Stop()
	}
}

// revive waits for Neo4j to end, and starts it. It gives up when the context ends.
func (s *Server) revive(ctx context.Context, log *slog.Logger) bool {
	select {
	case <-ctx.Done():
		return false
	case <-s.process.exited:
	}
	log.Error("the local Neo4j has ended; starting it again", "how", s.process.command.ProcessState.String(), "logs", s.home.path("logs"))
	for {
		err := s.Restart(ctx)
		if err == nil || ctx.Err() != nil {
			return err == nil
		}
		log.Error("the local Neo4j did not start", "error", err)
		select {
		case <-ctx.Done():
			return false
		case <-time.After(restartPause):
		}
	}
}
