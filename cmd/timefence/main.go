// Command timefence is a rolling-planning service for manufacturers who build
// to order. Run "timefence --help" for its commands.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/redis/go-redis/v9/logging"

	"github.com/timefence/timefence/internal/app/cli"
)

func main() {
	// The first signal ends the context, so that the command can finish the work in
	// hand. Signals are then no longer caught, so a second one kills the process.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)

	// The Redis client logs errors that it also returns, so users would see them twice.
	logging.Disable()

	app := cli.App{Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr, Getenv: os.Getenv, Now: time.Now}
	os.Exit(app.Run(ctx, os.Args[1:]...))
}
