package localdb

import (
	"context"
	"log/slog"
	"sync"
	"time"
)

// restartPause keeps a Neo4j that cannot start from taking the whole processor.
const restartPause = 5 * time.Second

// Supervise starts Neo4j again whenever it ends, as it does when its heap runs
// out. The function that it returns takes the place of Stop, and no other method
// may be called meanwhile.
func (s *Server) Supervise(log *slog.Logger) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var supervisor sync.WaitGroup
	supervisor.Go(func() {
		for s.restartAfterExit(ctx, log) {
			log.Info("the local Neo4j is back")
		}
	})
	return func() {
		cancel()
		supervisor.Wait()
		s.Stop()
	}
}

// restartAfterExit waits for Neo4j to end, and then tries to start it at the same
// addresses until that succeeds. It returns false when the context ends first.
func (s *Server) restartAfterExit(ctx context.Context, log *slog.Logger) bool {
	select {
	case <-ctx.Done():
		return false
	case <-s.process.exited:
	}
	log.Error("the local Neo4j has ended; starting it again", "how", s.process.command.ProcessState.String(), "logs", s.home.path("logs"))
	for {
		restarted, err := s.home.launch(ctx)
		if err == nil {
			s.process = restarted
			return true
		}
		if ctx.Err() != nil {
			return false
		}
		log.Error("the local Neo4j did not start", "error", err)
		select {
		case <-ctx.Done():
			return false
		case <-time.After(restartPause):
		}
	}
}
