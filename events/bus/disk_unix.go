//go:build linux || darwin || freebsd

package bus

import "syscall"

// measureDisk reports false if the folder's file system does not give its size.
func measureDisk(dir string) (d disk, known bool) {
	var stat syscall.Statfs_t
	if err := syscall.Statfs(dir, &stat); err != nil || stat.Blocks == 0 {
		return disk{}, false
	}
	blockSize := int64(stat.Bsize) //nolint:unconvert // Its type differs between systems.
	return disk{Used: int64(stat.Blocks-stat.Bfree) * blockSize, Free: max(0, int64(stat.Bavail)) * blockSize}, true
}
