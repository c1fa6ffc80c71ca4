package cli_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/timefence/timefence/internal/app/cli"
	"github.com/timefence/timefence/internal/testenv"
)

// outcome is what one run of the program gave.
type outcome struct {
	status         int
	stdout, stderr string
}

func run(tb testing.TB, args ...string) outcome {
	tb.Helper()
	return runWith(tb, nil, args...)
}

// runWith runs the program in this process, with only the given environment variables.
func runWith(tb testing.TB, environment map[string]string, args ...string) outcome {
	tb.Helper()
	var stdout, stderr bytes.Buffer
	getenv := func(name string) string { return environment[name] }
	app := cli.App{Stdout: &stdout, Stderr: &stderr, Getenv: getenv, Now: time.Now}
	status := app.Run(tb.Context(), args...)
	return outcome{status, stdout.String(), stderr.String()}
}

// succeed is run for a command that must exit with status 0.
func succeed(tb testing.TB, args ...string) outcome {
	tb.Helper()
	o := run(tb, args...)
	if o.status != 0 {
		tb.Fatalf("timefence %s: exit status %d\n%s", strings.Join(args, " "), o.status, o.stderr)
	}
	return o
}

func contains(tb testing.TB, text string, parts ...string) {
	tb.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			tb.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

// matchesJSON fails unless got holds all that want does. See [testenv.MatchJSON].
func matchesJSON(tb testing.TB, got, want string) {
	tb.Helper()
	testenv.MatchJSON(tb, []byte(got), []byte(want))
}

// decode parses the output of a command that was given --json.
func decode[T any](tb testing.TB, o outcome) (result T) {
	tb.Helper()
	if err := json.Unmarshal([]byte(o.stdout), &result); err != nil {
		tb.Fatal(err)
	}
	return result
}

// writeFile writes a file in a new temporary folder, and returns its path.
func writeFile(tb testing.TB, name, content string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

// caseFlags returns the flags that name the plan and the history of a reference case.
func caseFlags(name string) []string {
	flags := []string{"--plan", testenv.Case(name, "plan.yaml"), "--orders", testenv.Case(name, "orders.csv")}
	if _, err := os.Stat(testenv.Case(name, "forecast.csv")); err == nil {
		flags = append(flags, "--forecast", testenv.Case(name, "forecast.csv"))
	}
	return flags
}

func TestMistakesOnTheCommandLine(t *testing.T) {
	t.Parallel()
	for want, args := range map[string][]string{
		`unknown command "replya"`:    {"replya"},
		"unknown flag: --plna":        {"replay", "--plna", "x"},
		`"orders", "plan" not set`:    {"replay"},
		`invalid argument "soon" for`: {"replay", "--warmup", "soon"},
	} {
		o := run(t, args...)
		if o.status != 2 || o.stdout != "" {
			t.Errorf("%v: exit status %d, output %q", args, o.status, o.stdout)
		}
		contains(t, o.stderr, want, "--help")
	}
}

func TestDemoPrintsItsKPIs(t *testing.T) {
	t.Parallel()
	contains(t, succeed(t, "demo", "--exit").stdout,
		"Light trucks: 36 months", "Demand delayed", "Global nervousness", "limits")
}
