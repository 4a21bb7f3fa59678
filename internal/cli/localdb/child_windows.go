package localdb

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"syscall"
	"unsafe"

	"golang.org/x/sys/windows"
)

// startChild starts a command that is killed when this process ends or the
// result is closed: Windows ends the processes of a job object when its last handle
// is closed. The command's own process group shields it from Ctrl-C.
func startChild(command *exec.Cmd) (io.Closer, error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return nil, err
	}
	killOnClose := os.NewFile(uintptr(job), "job")
	command.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP}
	if err := command.Start(); err != nil {
		return nil, errors.Join(err, killOnClose.Close())
	}
	if err := assignToJob(job, command.Process); err != nil {
		return nil, errors.Join(err, command.Process.Kill(), killOnClose.Close())
	}
	return killOnClose, nil
}

func assignToJob(job windows.Handle, process *os.Process) error {
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	_, err := windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	if err != nil {
		return err
	}
	var assignErr error
	err = process.WithHandle(func(handle uintptr) {
		assignErr = windows.AssignProcessToJobObject(job, windows.Handle(handle))
	})
	return errors.Join(err, assignErr)
}

// askToExit fails, since no signal makes Java shut down on Windows.
func askToExit(*os.Process) error { return errors.ErrUnsupported }
