package store

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/edgewise/edgewise/internal/base/atomicfile"
)

// Disk is all that a database does to the file system, so that tests can fail each step and lose what is not synced.
type Disk interface {
	// Open locks the file at path. With create it makes one that is missing.
	Open(path string, create bool) (File, error)
	// Scratch makes and locks an empty file, in place of any that a crash left, with the permissions of another.
	Scratch(path, like string) (File, error)
	Rename(from, to string) error
	Remove(path string) error
	// SyncFolder makes the name of a file durable.
	SyncFolder(path string) error
}

// File is an open file of a [Disk].
type File interface {
	io.ReaderAt
	io.WriterAt
	io.Closer
	Truncate(size int64) error
	Sync() error
	// SizeAt returns the size of the file, or ErrReplaced if path no longer leads to it.
	SizeAt(path string) (int64, error)
}

var (
	// ErrReplaced means that what is written to an open file would never be found again.
	ErrReplaced = errors.New("another program has removed or replaced it")
	errInUse    = errors.New("it is in use by another process")
)

// System is the file system itself.
var System Disk = system{}

type system struct{}

func (system) Open(path string, create bool) (File, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("it is not a regular file")
	}
	if create {
		return openLocked(path, os.O_RDWR|os.O_CREATE, 0o666)
	}
	return openLocked(path, os.O_RDONLY, 0)
}

func (system) Scratch(path, like string) (File, error) {
	os.Remove(path)
	model, err := os.Stat(like)
	if err != nil {
		return openLocked(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	}
	file, err := openLocked(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
	if err == nil {
		// Not every file system has owners and permissions.
		copyOwner(file.(*systemFile).File, model)
		file.(*systemFile).Chmod(model.Mode().Perm())
	}
	return file, err
}

func (system) Rename(from, to string) error { return atomicfile.RenameShared(from, to) }
func (system) Remove(path string) error     { return os.Remove(path) }
func (system) SyncFolder(path string) error { return atomicfile.SyncFolder(path) }

type systemFile struct {
	*os.File
	identity fs.FileInfo
}

func openLocked(path string, flag int, perm fs.FileMode) (File, error) {
	opened, err := atomicfile.OpenShared(path, flag, perm)
	if err != nil {
		return nil, err
	}
	file := &systemFile{File: opened}
	if file.identity, err = opened.Stat(); err == nil {
		err = lock(opened)
	}
	if err == nil {
		// The process that held the lock may have put a new file in its place.
		if _, err = file.SizeAt(path); err == ErrReplaced {
			err = errInUse
		}
	}
	if err != nil {
		opened.Close()
		return nil, err
	}
	return file, nil
}

func (f *systemFile) Sync() error { return syncData(f.File) }

func (f *systemFile) SizeAt(path string) (int64, error) {
	named, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && !os.SameFile(named, f.identity) {
		return 0, ErrReplaced
	}
	if err != nil {
		return 0, err
	}
	return named.Size(), nil
}

// realPath follows links and leaves the working directory out, so that a new file can take the place of the old.
func realPath(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return path
}
