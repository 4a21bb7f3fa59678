// Command withneo4j runs a command, such as "go test ./...", with one Neo4j for
// all the tests in it.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"syscall"

	"collider/internal/testkit/testdb"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "withneo4j:", err)
		os.Exit(1)
	}
}

func run(arguments []string) error {
	if len(arguments) == 0 {
		return errors.New("usage: withneo4j COMMAND [ARGUMENT...]")
	}
	ctx, cancel := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer cancel()
	server, stop, err := testdb.Start(ctx)
	if err != nil {
		return err
	}
	defer stop()

	command := exec.CommandContext(ctx, arguments[0], arguments[1:]...)
	command.Env = append(os.Environ(), server.Environment()...)
	command.Stdout, command.Stderr = os.Stdout, os.Stderr
	return command.Run()
}
