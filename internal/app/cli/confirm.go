package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/pflag"
	"golang.org/x/term"

	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/base/fault"
)

// errDeclined is the error of a command that the user chose not to go on with.
var errDeclined = fault.Invalid.Errorf("not confirmed, so nothing was changed")

// registerYes declares --yes, for a command that calls [App.confirm] or [App.ask].
func registerYes(flags *pflag.FlagSet, yes *bool) {
	flags.BoolVarP(yes, "yes", "y", false, "go ahead without asking")
}

// confirm returns nil if the user agrees to an action, such as "delete plan trucks".
// With --yes they already have. Otherwise it asks on a terminal, and refuses elsewhere.
func (a *App) confirm(ctx context.Context, yes bool, action string) error {
	switch {
	case yes:
		return nil
	case !a.canAsk():
		return fault.Invalid.Errorf("there is no terminal to ask on; add --yes to %s", action)
	}
	return a.ask(ctx, action)
}

// canAsk reports whether a person is there to answer. A command with any of its
// streams redirected is taken to be part of a script, which a question would block.
func (a *App) canAsk() bool {
	input, isFile := a.Stdin.(*os.File)
	return isFile && isTerminal(input) && isTerminal(a.Stdout) && isTerminal(a.Stderr)
}

func isTerminal(stream io.Writer) bool {
	file, isFile := stream.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd()))
}

// ask asks whether to go on with an action, and returns errDeclined unless the answer
// is yes. Call it only if [App.canAsk] is true.
func (a *App) ask(ctx context.Context, action string) error {
	fmt.Fprintf(a.Stderr, "Do you want to %s? [y/N] ", report.Plain(action))
	line, err := a.readLine(ctx)
	if err != nil {
		fmt.Fprintln(a.Stderr) // No Enter has ended the question's line.
		if errors.Is(err, io.EOF) || ctx.Err() != nil {
			return errDeclined
		}
		return fmt.Errorf("read the answer: %w", err)
	}
	answer := strings.ToLower(strings.TrimSpace(line))
	if answer != "y" && answer != "yes" {
		return errDeclined
	}
	return nil
}

// readLine reads a line of standard input. Ctrl-C ends the context but does not
// interrupt a read, so the read runs in a goroutine, which is then left behind.
func (a *App) readLine(ctx context.Context) (string, error) {
	type reading struct {
		line string
		err  error
	}
	done := make(chan reading, 1)
	go func() {
		line, err := bufio.NewReader(a.Stdin).ReadString('\n')
		done <- reading{line, err}
	}()
	select {
	case read := <-done:
		return read.line, read.err
	case <-ctx.Done():
		return "", ctx.Err()
	}
}
