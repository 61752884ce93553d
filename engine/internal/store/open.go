package store

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"

	"github.com/edgewise/edgewise/internal/base/atomicfile"
)

var errNotDatabase = errors.New("it is not an Edgewise database")

// Open opens the database at path, or makes it. It writes nothing to an existing one until the first commit.
func Open(disk Disk, path string) (*Database, error) { return open(disk, path, true) }

// Inspect opens a database only to read it.
func Inspect(disk Disk, path string) (*Database, error) { return open(disk, path, false) }

// Reread returns the file as it is now, to be read until d next changes. It is not to be closed.
func (d *Database) Reread() (*Database, error) {
	d.syncer <- struct{}{}
	defer func() { <-d.syncer }()
	d.syncPending()
	again := newDatabase(d.disk, d.path, d.file)
	if err := again.readIndex(false); err != nil {
		return nil, atomicfile.Cause(err)
	}
	if again.end < d.synced {
		again.streams.doubt()
		again.unaccounted = true
	}
	return again, nil
}

func open(disk Disk, path string, create bool) (*Database, error) {
	file, err := disk.Open(path, create)
	if err != nil {
		return nil, atomicfile.Cause(err)
	}
	d := newDatabase(disk, realPath(path), file)
	if err := d.readIndex(create); err != nil {
		file.Close()
		return nil, atomicfile.Cause(err)
	}
	return d, nil
}

func newDatabase(disk Disk, path string, file File) *Database {
	return &Database{disk: disk, path: path, file: file, salt: rand.Uint64(), syncer: make(chan struct{}, 1),
		contents: contents{streams: index{}, end: firstFrame}, synced: firstFrame, size: firstFrame}
}

func (d *Database) readIndex(create bool) error {
	size, err := d.file.SizeAt(d.path)
	if err != nil {
		return err
	}
	start := make([]byte, firstFrame)
	if _, err := d.file.ReadAt(start, 0); err != nil && err != io.EOF {
		return err
	}
	var newest header
	for copy := range 2 {
		h, format := decodeHeader(start[copy*headerSpacing:])
		if format == 0 {
			continue
		}
		if err := checkFormat(format); err != nil {
			return err
		}
		if h.synced > newest.synced {
			newest, d.nextHeader = h, 1-copy
		}
	}
	// A crash while the file was being made can leave zeros, or one header.
	unborn := size <= firstFrame && len(bytes.Trim(start, "\x00")) == 0 || size < firstFrame && newest.synced == firstFrame
	switch {
	case unborn && create:
		if err := d.writeHeaders(); err != nil {
			return err
		}
		return d.file.Sync()
	case unborn:
		return nil
	case newest.synced > 0:
		d.salt, d.synced, d.size = newest.salt, newest.synced, size
		d.contents, err = scan(d.file, newest, size)
		return err
	case bytes.HasPrefix(start, []byte(snapshotMagic)):
		return errors.New("it is a saved stream, not a database: open it with RESTORE")
	case bytes.Contains(start, []byte(databaseMagic)):
		return errDamaged
	}
	d.size = size
	return d.readFormat1(size)
}

func (d *Database) writeHeaders() error {
	pages, encoded := make([]byte, firstFrame), header{d.salt, d.synced}.encode()
	copy(pages, encoded)
	copy(pages[headerSpacing:], encoded)
	_, err := d.file.WriteAt(pages, 0)
	return err
}
