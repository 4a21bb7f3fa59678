//go:build unix

package localdb

import (
	"io"
	"os"
	"os/exec"
	"syscall"
)

// watchdog leaves a shell reading descriptor 3, and becomes the command. The
// read ends when the pipe's other end closes, which the kernel sees to even on
// SIGKILL; the shell then kills its process group. macOS has no PDEATHSIG.
const watchdog = `(read -r _ <&3; kill -s KILL 0) & exec "$@" 3<&-`

// startTethered starts a command that is killed when this process ends or the
// result is closed. Its own process group also shields it from Ctrl-C, so that
// requests can finish before the database stops.
func startTethered(command *exec.Cmd) (io.Closer, error) {
	watched, held, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer watched.Close()
	command.Args = append([]string{"sh", "-c", watchdog, "collider-watchdog", command.Path}, command.Args[1:]...)
	command.Path = "/bin/sh"
	command.ExtraFiles = []*os.File{watched}
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := command.Start(); err != nil {
		_ = held.Close()
		return nil, err
	}
	return held, nil
}

func askToExit(process *os.Process) error { return process.Signal(syscall.SIGTERM) }
