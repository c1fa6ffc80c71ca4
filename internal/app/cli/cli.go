// Package cli is the command line. [App.Run] parses the arguments, runs one
// command, and turns its error into an exit status.
//
// Each command has a file of its own name, and commands.go lists them all. In
// close.go, for example, closeFlags holds the flags, closeCommand declares them
// and the help, and runClose does the work. A long command goes on in files such
// as import_split.go. The work is mostly wiring: other packages compute the
// result, and package report puts it into words.
//
// The other files hold what several commands share:
//
//   - planflags.go, fileflags.go, readingflags.go and fitflags.go are groups of
//     flags, each with the methods that act on it. environment.go lets
//     variables stand in for flags.
//   - remote.go sets a command up to reach a running server, calls.go sends its
//     requests, and list.go shows one of a plan's lists. damage.go deals with
//     damaged plans.
//   - question.go runs simulate, whatif and optimize, here or on a server.
//   - history.go, planfolder.go and disk.go read and write files.
//   - output.go and progress.go write to the terminal, and confirm.go asks on it.
//
// A command writes its result to standard output through show, which honours
// --json. Warnings, hints and progress go to standard error.
package cli

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/base/fault"
)

// App is one run of the program. Its fields are the program's surroundings,
// which tests replace. All of them but Stdin must be set.
type App struct {
	// Stdin is read only for the answer to a question, and only if it is a terminal.
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	Getenv         func(string) string
	Now            func() time.Time

	// asJSON holds --json, which every command takes.
	asJSON bool
}

// The exit statuses.
const (
	exitDone     = 0
	exitFailed   = 1
	exitBadInput = 2
)

// Run carries out a command line, given without the program's name, and writes
// any error to Stderr. It returns the exit status: 0 when done, 2 if the user
// must correct the command line or the input, and 1 for any other failure.
func (a *App) Run(ctx context.Context, args ...string) int {
	root := a.rootCommand()
	root.SetArgs(args)

	// Cobra's own errors all concern the command line, and all come before this
	// hook. So any error before the hook has succeeded is a mistake in usage.
	parsed := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		if err := a.readEnvironment(cmd.Flags()); err != nil {
			return err
		}
		// Cobra itself would check the required flags only after the hook.
		if err := cmd.ValidateRequiredFlags(); err != nil {
			return err
		}
		parsed = true
		return nil
	}

	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return exitDone
	}
	fmt.Fprintln(a.Stderr, "timefence:", report.Plain(err.Error()))
	if !parsed {
		fmt.Fprintf(a.Stderr, "Run '%s --help' for usage.\n", cmd.CommandPath())
		return exitBadInput
	}
	if fault.KindOf(err) != fault.Internal {
		return exitBadInput
	}
	return exitFailed
}
