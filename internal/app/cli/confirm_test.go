//go:build unix

package cli_test

import (
	"io"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"

	"github.com/timefence/timefence/internal/app/cli"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
)

const question = "[y/N]"

// typing runs a command on a real terminal, at which some keys have been typed. It
// expects an exit status, and returns what the screen shows.
func (c terminal) typing(keys string, status int, command string) string {
	c.t.Helper()
	user, device, err := pty.Open()
	testenv.Check(c.t, err)
	defer user.Close()
	screen := make(chan string)
	go func() {
		shown, _ := io.ReadAll(user) // Closing the device ends this with an error.
		screen <- string(shown)
	}()
	_, err = user.WriteString(keys)
	testenv.Check(c.t, err)

	app := cli.App{Stdin: device, Stdout: device, Stderr: device, Now: time.Now}
	app.Getenv = func(string) string { return "" }
	got := app.Run(c.t.Context(), append(strings.Fields(command), "--server", c.server.URL)...)
	testenv.Check(c.t, device.Close())
	shown := <-screen
	if got != status {
		c.t.Fatalf("timefence %s: exit status %d, want %d\n%s", command, got, status, shown)
	}
	return shown
}

func TestOnATerminalCloseAsksBeforeSeveralPeriods(t *testing.T) {
	t.Parallel()
	c := newTerminal(t)
	c.withOrders("a", "2023-09-05")
	const endOfInput = "\x04"
	for _, keys := range []string{"n\n", "\n", "yes please\n", endOfInput} {
		contains(t, c.typing(keys, 2, "close --through 2023-10"),
			"2023-09 to 2023-10", "1 month past the last order", "close 2 periods? "+question, "nothing was changed")
	}
	c.gives("status", `{"items": [{"open": "2023-09"}]}`)
	contains(t, c.typing("Y\n", 0, "close --through 2023-10"), question, "Closed 2 months")

	// Each of these would end with status 2 if it asked.
	contains(t, c.typing("n\n", 0, "close"), "2 months past the last order", "Closed 1 month")
	contains(t, c.typing("n\n", 0, "close --through 2024-01 --yes"), "Closed 2 months")

	c.withOrders("b")
	contains(t, c.typing("n\n", 2, "close --all --through 2024-02"), "no order yet", "close 7 periods? "+question)
	c.gives("status --name a", `{"open": "2024-02"}`)
	contains(t, c.typing("yes\n", 0, "close --all --through 2024-02"), "Closed 7 periods in 2 plans")
}

func TestOnATerminalUndoingAsksFirst(t *testing.T) {
	t.Parallel()
	c := newTerminal(t)
	c.withClosedPlan("a")
	for _, step := range []struct{ command, warning, done string }{
		{"reopen --from 2024-02", "would withdraw the close of 2024-02", "withdrew the close of 2024-02"},
		{"rename --name a b", "senders would have to switch", "is now called b"},
		{"delete --name b", "Plan b has 4 accepted facts", "is deleted"},
	} {
		// The second run could not say the same if the first had changed anything.
		contains(t, c.typing("n\n", 2, step.command), step.warning, question, "nothing was changed")
		contains(t, c.typing("y\n", 0, step.command), step.warning, question, step.done)
	}

	c = newDamagedTerminal(t, live.LoseLastFact)
	contains(t, c.typing("n\n", 2, "repair --name fans"), `"LOST"`, "closed periods too", question)
	contains(t, c.typing("y\n", 0, "repair --name fans"), question, "is repaired")
}
