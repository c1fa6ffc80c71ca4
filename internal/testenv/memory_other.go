//go:build !linux

package testenv

import (
	"os"
	"testing"
)

// ReportPeakMemory reports nothing: peak memory is measured on Linux only.
func ReportPeakMemory(*testing.B, *os.ProcessState) {}
