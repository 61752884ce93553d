package atomicfile

import (
	"os"
	"path/filepath"
	"runtime"
)

// OpenShared is os.OpenFile, but lets the file be renamed or removed while it is open.
// On Windows only the methods of os.Root ask for that.
func OpenShared(path string, flag int, perm os.FileMode) (*os.File, error) {
	if runtime.GOOS != "windows" {
		return os.OpenFile(path, flag, perm)
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	folder, err := os.OpenRoot(filepath.Dir(path))
	if err != nil {
		return os.OpenFile(path, flag, perm) // a device or a pipe has no folder
	}
	defer folder.Close()
	return folder.OpenFile(filepath.Base(path), flag, perm)
}

// RenameShared renames a file within its folder, even if OpenShared holds it or the one that it replaces.
func RenameShared(from, to string) error {
	if runtime.GOOS != "windows" {
		return os.Rename(from, to)
	}
	folder, err := os.OpenRoot(filepath.Dir(to))
	if err != nil {
		return err
	}
	defer folder.Close()
	return folder.Rename(filepath.Base(from), filepath.Base(to))
}
