package atomicfile

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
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

// refusingDisk fails its nth write with an error, and writes none of it.
type refusingDisk struct {
	realDisk
	left *int
	err  error
}

func (d refusingDisk) Write(f *os.File, p []byte) (int, error) {
	if *d.left--; *d.left == 0 {
		return 0, d.err
	}
	return f.Write(p)
}

func TestALargeFileIsWholeOrAbsent(t *testing.T) {
	content := make([]byte, cachedStart+2*blockSize+12345)
	rand.NewChaCha8([32]byte{}).Read(content)
	// The writes are two to the cache, two blocks, and the tail.
	for _, c := range []struct {
		size, failing int
		err           error
		whole         bool
	}{
		{len(content), 0, nil, true}, {cachedStart, 0, nil, true}, {cachedStart + blockSize, 0, nil, true},
		{len(content), 3, syscall.EINVAL, true},
		{len(content), 3, syscall.ENOSPC, false}, {len(content), 4, syscall.ENOSPC, false}, {len(content), 5, syscall.ENOSPC, false},
	} {
		path := filepath.Join(t.TempDir(), "file")
		err := write(refusingDisk{left: &c.failing, err: c.err}, path, func(w io.Writer) error {
			w.Write(content[:7])
			w.Write(content[7:c.size]) // a block's failure must be reported even if this is not looked at
			return nil
		})
		got, _ := os.ReadFile(path)
		if c.whole && (err != nil || !bytes.Equal(got, content[:c.size])) || !c.whole && (!errors.Is(err, c.err) || got != nil) {
			t.Errorf("%+v: %d bytes, %v", c, len(got), err)
		}
	}
}
