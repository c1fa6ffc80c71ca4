package testenv

import (
	"os/exec"
	"path/filepath"
	"testing"
)

// Build compiles the timefence program, and returns its path.
func Build(tb testing.TB) string {
	tb.Helper()
	program := filepath.Join(tb.TempDir(), "timefence.exe")
	build := exec.CommandContext(tb.Context(), "go", "build", "-o", program, "./cmd/timefence")
	build.Dir = Path()
	if output, err := build.CombinedOutput(); err != nil {
		tb.Fatalf("go build: %v\n%s", err, output)
	}
	return program
}
