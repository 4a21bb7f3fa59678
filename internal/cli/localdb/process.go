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

// process is one life of Neo4j.
type process struct {
	command *exec.Cmd
	exited  chan struct{}
}

// launch starts Neo4j and waits until it says that it has started. Trying its
// port instead could find some other program there.
func (h home) launch(ctx context.Context) (*process, error) {
	console, err := os.Create(h.path("logs/console.log"))
	if err != nil {
		return nil, err
	}
	defer console.Close()

	command := exec.Command(h.java, h.serverArguments()...)
	command.Dir, command.Env = h.dir, h.environment()
	command.Stdout, command.Stderr = console, console
	tether, err := startTethered(command)
	if err != nil {
		return nil, fmt.Errorf("cannot start Java: %w", err)
	}
	p := &process{command: command, exited: make(chan struct{})}
	go func() {
		_ = command.Wait() // the status stays in ProcessState
		_ = tether.Close()
		_ = os.Remove(h.path(pidFile))
		close(p.exited)
	}()
	if err = p.awaitStart(ctx, console.Name()); err == nil {
		err = os.WriteFile(h.path(pidFile), fmt.Appendln(nil, command.Process.Pid), 0o600)
	}
	if err != nil {
		p.kill()
		return nil, err
	}
	return p, nil
}

func (p *process) awaitStart(ctx context.Context, consolePath string) error {
	poll := time.NewTicker(50 * time.Millisecond)
	defer poll.Stop()
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-p.exited:
			output, _ := os.ReadFile(consolePath) // the exit status is reported in any case
			return failure(ctx, "Neo4j did not start (see "+consolePath+")", errors.New(p.command.ProcessState.String()), string(output))
		case <-poll.C:
			output, err := os.ReadFile(consolePath)
			if err != nil || bytes.Contains(output, []byte(" Started.")) {
				return err
			}
		}
	}
}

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
