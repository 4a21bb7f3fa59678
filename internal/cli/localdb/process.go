package localdb

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"time"
)

// shutdownGrace is how long Neo4j may take to write its checkpoint. If it is
// killed before, the next start recovers from the transaction log.
const shutdownGrace = time.Minute

// pidFile lets an operator find Neo4j for jstack or jcmd.
const pidFile = "neo4j.pid"

// process is one execution of Neo4j.
type process struct {
	command *exec.Cmd
	exited  chan struct{}
}

// launch starts Neo4j and waits until it says that it has started. Trying its
// port instead could find some other program there.
func (h home) launch(ctx context.Context) (*process, error) {
	logFile, err := os.Create(h.path("logs/console.log"))
	if err != nil {
		return nil, err
	}
	defer logFile.Close()

	// Neo4j outlives the context, which bounds only its start.
	command := h.javaCommand(context.WithoutCancel(ctx), h.serverArguments()...)
	command.Stdout, command.Stderr = logFile, logFile
	killOnClose, err := startChild(command)
	if err != nil {
		return nil, fmt.Errorf("cannot start Java: %w", err)
	}
	p := &process{command: command, exited: make(chan struct{})}
	go func() {
		_ = command.Wait() // the status stays in ProcessState
		_ = killOnClose.Close()
		_ = os.Remove(h.path(pidFile))
		close(p.exited)
	}()
	err = p.awaitStart(ctx, logFile.Name())
	if err == nil {
		err = os.WriteFile(h.path(pidFile), fmt.Appendln(nil, command.Process.Pid), 0o600)
	}
	if err != nil {
		p.kill()
		return nil, err
	}
	return p, nil
}

func (p *process) awaitStart(ctx context.Context, logPath string) error {
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-p.exited:
			output, _ := os.ReadFile(logPath) // the exit status is reported in any case
			return childError(ctx, "Neo4j did not start (see "+logPath+")", errors.New(p.command.ProcessState.String()), string(output))
		case <-time.After(50 * time.Millisecond):
			output, err := os.ReadFile(logPath)
			if err != nil || bytes.Contains(output, []byte(" Started.")) {
				return err
			}
		}
	}
}

// stop asks Neo4j to shut down, and kills it if it takes longer than shutdownGrace.
func (p *process) stop() {
	if askToExit(p.command.Process) == nil {
		select {
		case <-p.exited:
		case <-time.After(shutdownGrace):
		}
	}
	p.kill()
}

func (p *process) kill() {
	_ = p.command.Process.Kill() // fails only when it has ended already
	<-p.exited
}
