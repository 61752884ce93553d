// Package atomicfile replaces a file whole or not at all.
package atomicfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
)

// disk is the operations that can fail half way, so that tests can fail each in turn.
type disk interface {
	Write(f *os.File, p []byte) (int, error)
	Sync(f *os.File) error
	Rename(from, to string) error
}

type realDisk struct{}

func (realDisk) Write(f *os.File, p []byte) (int, error) { return f.Write(p) }
func (realDisk) Sync(f *os.File) error                   { return f.Sync() }
func (realDisk) Rename(from, to string) error            { return os.Rename(from, to) }

// Write gives path the bytes that fill writes, durably. After an error or a crash the
// path has its old content or all of the new. A pipe or a device is written in place.
func Write(path string, fill func(io.Writer) error) error {
	return write(realDisk{}, path, fill)
}

func write(d disk, path string, fill func(io.Writer) error) error {
	old, err := os.Stat(path)
	switch {
	case err != nil:
		old = nil
	case old.IsDir():
		return errors.New("it is a directory")
	case !old.Mode().IsRegular():
		return writeInPlace(path, fill)
	default:
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return Cause(err)
		}
	}
	scratch := filepath.Join(filepath.Dir(path), fmt.Sprintf(".edgewise-%x.tmp", rand.Uint64()))
	f, err := os.OpenFile(scratch, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return Cause(err)
	}
	if old != nil {
		err = f.Chmod(old.Mode().Perm())
	}
	if err == nil {
		err = fillFile(d, f, fill)
	}
	if err == nil {
		err = d.Sync(f)
	}
	if closeErr := f.Close(); err == nil {
		err = closeErr
	}
	if err == nil {
		err = d.Rename(scratch, path)
	}
	if err != nil {
		os.Remove(scratch)
		return Cause(err)
	}
	if err := syncFolder(d, path); err != nil {
		return fmt.Errorf("it is written, but may not survive a power loss: %w", Cause(err))
	}
	return nil
}

func writeInPlace(path string, fill func(io.Writer) error) error {
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return Cause(err)
	}
	defer f.Close()
	return Cause(fill(f))
}

// SyncFolder makes the name of a new file durable.
func SyncFolder(path string) error { return syncFolder(realDisk{}, path) }

func syncFolder(d disk, path string) error {
	if runtime.GOOS == "windows" {
		return nil // it cannot sync a folder
	}
	folder, err := os.Open(filepath.Dir(path))
	if err != nil {
		return err
	}
	defer folder.Close()
	return d.Sync(folder)
}

// Cause strips the operation and the path from a file error, for a message that names the file itself.
func Cause(err error) error {
	switch e := err.(type) {
	case *fs.PathError:
		return e.Err
	case *os.LinkError:
		return e.Err
	}
	return err
}
