package testenv

import (
	"os"
	"syscall"
	"testing"
)

// ReportPeakMemory adds an ended process's largest resident size to a
// benchmark's results.
func ReportPeakMemory(b *testing.B, process *os.ProcessState) {
	b.ReportMetric(float64(process.SysUsage().(*syscall.Rusage).Maxrss)/1024, "peak-MiB")
}
