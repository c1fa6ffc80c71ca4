package cli

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/internal/app/demo"
	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/live/replay"
	"github.com/timefence/timefence/internal/live/twin"
)

type demoFlags struct {
	exit   bool
	listen string
	// listenGiven says that the user chose the address, so that no other will do.
	listenGiven bool
}

func (a *App) demoCommand() *cobra.Command {
	var f demoFlags
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Try Timefence on invented plans, in the terminal and on the dashboard",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			f.listenGiven = cmd.Flags().Changed("listen")
			return a.runDemo(cmd.Context(), &f)
		},
	}
	flags := cmd.Flags()
	flags.BoolVar(&f.exit, "exit", false, "stop after printing the KPIs, without serving the dashboard")
	flags.StringVar(&f.listen, "listen", defaultListen, "the dashboard's `ADDRESS`, which must be a loopback one")
	fromEnvironment(flags, "listen")
	return cmd
}

// runDemo prints the ledger of the first invented business, and then serves all of them.
func (a *App) runDemo(ctx context.Context, f *demoFlags) error {
	business := demo.Businesses()[0]
	story, err := business.Invent(a.Now())
	if err != nil {
		return err
	}
	job := replay.Job{Model: story.Model, Timeline: story.Timeline, Through: business.Closed - 1}
	if err := a.replayAndShow(ctx, job, 0); err != nil {
		return err
	}
	if f.exit {
		return nil
	}

	listen := f.listen
	if !f.listenGiven && !canListen(ctx, listen) {
		listen = "127.0.0.1:0" // The system picks a free port.
	}
	return a.serveDemo(ctx, listen)
}

// canListen reports whether an address is free at this moment.
func canListen(ctx context.Context, address string) bool {
	var config net.ListenConfig
	listener, err := config.Listen(ctx, "tcp", address)
	if err != nil {
		return false
	}
	return listener.Close() == nil
}

// serveDemo runs a server on a temporary folder, and sends its plans new orders
// until the context ends.
func (a *App) serveDemo(ctx context.Context, listen string) error {
	data, err := os.MkdirTemp("", "timefence-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(data)
	logger := slog.New(slog.NewTextHandler(a.Stderr, &slog.HandlerOptions{Level: slog.LevelWarn}))
	s, err := server.Start(ctx, server.Config{Data: data, Listen: listen, Logger: logger, Now: a.Now})
	if err != nil {
		return err
	}
	defer s.Close()

	plans := twin.New(s.History, a.Now)
	if err := demo.Load(ctx, plans); err != nil {
		return err
	}
	fmt.Fprintf(a.Stderr, "\nThe dashboard is at %s, with this plan and others, and new orders arriving.\n"+
		"The plan 'compressors' follows reported shipments, and is short of parts.\n"+
		"Press Ctrl-C to stop; nothing is kept.\n", s.URL)
	return demo.Trickle(ctx, plans, 2*time.Second)
}
