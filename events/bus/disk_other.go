//go:build !linux && !darwin && !freebsd && !windows

package bus

// measureDisk always reports false on this system.
func measureDisk(string) (d disk, known bool) { return disk{}, false }
