package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

// failingDisk fails the operation that brings left to zero.
type failingDisk struct{ left *int }

func (d failingDisk) step(do func() error) error {
	if *d.left--; *d.left == 0 {
		return syscall.ENOSPC
	}
	return do()
}

func (d failingDisk) Write(f *os.File, p []byte) (int, error) {
	n, _ := f.Write(p[:len(p)/2])
	if err := d.step(func() error { _, err := f.Write(p[n:]); return err }); err != nil {
		return n, err
	}
	return len(p), nil
}

func (d failingDisk) Sync(f *os.File) error { return d.step(f.Sync) }

func (d failingDisk) Rename(from, to string) error {
	return d.step(func() error { return os.Rename(from, to) })
}

func TestEachFailedStepLeavesAWholeFile(t *testing.T) {
	const renameStep = 5 // after three writes and a sync
	for step := 1; ; step++ {
		folder := t.TempDir()
		path := filepath.Join(folder, "file")
		if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
			t.Fatal(err)
		}
		left := step
		err := write(failingDisk{&left}, path, func(w io.Writer) error {
			for _, part := range []string{"one ", "two ", "three"} {
				if _, err := io.WriteString(w, part); err != nil {
					return err
				}
			}
			return nil
		})
		want := "old"
		if step > renameStep {
			want = "one two three"
		}
		got, _ := os.ReadFile(path)
		files, _ := os.ReadDir(folder)
		if string(got) != want || len(files) != 1 {
			t.Fatalf("step %d: the file has %q, and the folder %d files", step, got, len(files))
		}
		if failed := left <= 0; failed != errors.Is(err, syscall.ENOSPC) {
			t.Fatalf("step %d: got %v", step, err)
		} else if !failed {
			return
		}
	}
}
