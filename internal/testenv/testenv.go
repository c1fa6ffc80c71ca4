// Package testenv finds the files and programs that tests need, and holds the
// checks that the tests of many packages share.
package testenv

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

// CI sets both of these variables.
const (
	// requireTools turns the skip for a missing program into a failure.
	requireTools = "TIMEFENCE_TEST_REQUIRE_TOOLS"
	// runLong adds the tests that would make `go test ./...` too slow.
	runLong = "TIMEFENCE_TEST_LONG"
)

// Module is the path of this Go module.
const Module = "github.com/timefence/timefence"

// Path returns the path of a file in the repository.
func Path(elem ...string) string {
	_, here, _, _ := runtime.Caller(0)
	return filepath.Join(append([]string{filepath.Dir(here), "..", ".."}, elem...)...)
}

// Cases are the reference cases that have a folder under examples/cases.
var Cases = []string{"two-suppliers", "long-fence", "no-forecast", "short-supply", "full-capacity"}

// Case returns the path of a file under examples/cases.
func Case(elem ...string) string {
	return Path(append([]string{"examples", "cases"}, elem...)...)
}

// ReadFile returns a file's content.
func ReadFile(tb testing.TB, path string) []byte {
	tb.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

// PublicData returns the path of a public data set. These are kept beside the
// repository, in ../shared/data. Without ../shared the test is skipped. With it, a
// missing file fails the test, so that a renamed file cannot switch a test off.
func PublicData(tb testing.TB, name string) string {
	tb.Helper()
	return dataIn(tb, Path("..", "shared"), name)
}

func dataIn(tb testing.TB, shared, name string) string {
	tb.Helper()
	if _, err := os.Stat(shared); errors.Is(err, fs.ErrNotExist) {
		tb.Skipf("needs the public data set %s in ../shared/data", name)
	}
	path := filepath.Join(shared, "data", name)
	if _, err := os.Stat(path); err != nil {
		tb.Fatalf("../shared exists, but the public data set %s is not in it: %v", name, err)
	}
	return path
}

// Program returns the path of the first of the named programs that is
// installed. If none is, it calls [Lacks].
func Program(tb testing.TB, names ...string) string {
	tb.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	Lacks(tb, names[0]+", which is not installed")
	return ""
}

// Lacks skips a test because the machine lacks something. In CI it fails the test.
func Lacks(tb testing.TB, what string) {
	tb.Helper()
	if os.Getenv(requireTools) != "" {
		tb.Fatalf("%s is set, and the test needs %s", requireTools, what)
	}
	tb.Skip("needs " + what)
}

// Long skips a slow test, unless TIMEFENCE_TEST_LONG is set, as it is in CI.
func Long(tb testing.TB) {
	tb.Helper()
	if os.Getenv(runLong) == "" {
		tb.Skipf("takes long; set %s=1 to run it", runLong)
	}
}
