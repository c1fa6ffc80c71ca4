// Package testenv finds the files and programs that tests need.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

// requireTools, when set, turns the skip for a missing program into a failure.
const requireTools = "TIMEFENCE_TEST_REQUIRE_TOOLS"

// Path returns the path of a file in the repository.
func Path(elem ...string) string {
	_, here, _, _ := runtime.Caller(0)
	return filepath.Join(append([]string{filepath.Dir(here), "..", ".."}, elem...)...)
}

// Case returns the path of a file under examples/cases.
func Case(elem ...string) string {
	return Path(append([]string{"examples", "cases"}, elem...)...)
}

// PublicData returns the path of a public data set, which is kept beside the
// repository. It skips the test where the file is absent.
func PublicData(tb testing.TB, name string) string {
	tb.Helper()
	path := Path("..", "shared", "data", name)
	if _, err := os.Stat(path); err != nil {
		tb.Skipf("needs the public data set %s in ../shared/data", name)
	}
	return path
}

// Program returns the path of the first of the named programs that is
// installed. It skips the test where none is, and fails it in CI.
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

// Lacks skips a test for want of something, and fails it in CI.
func Lacks(tb testing.TB, what string) {
	tb.Helper()
	if os.Getenv(requireTools) != "" {
		tb.Fatalf("%s is set, and the test needs %s", requireTools, what)
	}
	tb.Skip("needs " + what)
}
