package bus

import "golang.org/x/sys/windows"

// measureDisk reports false if the folder's volume does not give its size.
func measureDisk(dir string) (d disk, known bool) {
	path, err := windows.UTF16PtrFromString(dir)
	if err != nil {
		return disk{}, false
	}
	var free, size uint64
	if err := windows.GetDiskFreeSpaceEx(path, &free, &size, nil); err != nil || size == 0 {
		return disk{}, false
	}
	return disk{Used: int64(size - free), Free: int64(free)}, true
}
