//go:build unix

package localdb

import (
	"io"
	"os"
	"os/exec"
	"syscall"
)

// watchdog is a script that forks a shell to read from descriptor 3, and then executes
// the command. Descriptor 3 is a pipe whose other end this process holds. The kernel
// closes that end however this process dies, even by SIGKILL. The read then returns,
// and the shell kills its process group. PDEATHSIG would be simpler, but macOS lacks it.
const watchdog = `(read -r _ <&3; kill -s KILL 0) & exec "$@" 3<&-`

// startChild starts a command that is killed when this process ends or the
// result is closed. Its own process group also shields it from Ctrl-C, so that
// requests can finish before the database stops.
func startChild(command *exec.Cmd) (io.Closer, error) {
	readEnd, writeEnd, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer readEnd.Close()
	command.Args = append([]string{"sh", "-c", watchdog, "collider-watchdog", command.Path}, command.Args[1:]...)
	command.Path = "/bin/sh"
	command.ExtraFiles = []*os.File{readEnd}
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := command.Start(); err != nil {
		_ = writeEnd.Close()
		return nil, err
	}
	return writeEnd, nil
}

func askToExit(process *os.Process) error { return process.Signal(syscall.SIGTERM) }
