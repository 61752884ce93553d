package store

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/fnv"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime/debug"
	"time"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/edgewise/edgewise/internal/base/atomicfile"
	"github.com/edgewise/edgewise/internal/base/codec"
)

var errNotDatabase = errors.New("it is not an Edgewise database")

// Open opens the database at path, or makes it. It writes nothing to a file that it refuses.
func Open(path string) (*Database, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		err = create(path)
	case err != nil:
	case !info.Mode().IsRegular():
		err = errors.New("it is not a regular file")
	case info.Size() == 0:
		err = initialize(path)
	}
	if err != nil {
		return nil, atomicfile.Cause(err)
	}
	if err := checkPages(path); err != nil {
		return nil, err
	}
	d := &Database{}
	err = guard(func() (err error) {
		if d.bolt, err = openBolt(path); err != nil {
			return err
		}
		return d.bolt.View(d.readManifest)
	})
	if err != nil {
		if d.bolt != nil {
			d.bolt.Close()
		}
		return nil, err
	}
	return d, nil
}

func openBolt(path string) (*bbolt.DB, error) {
	// A timeout this short means one try at the lock.
	bolt, err := bbolt.Open(path, 0o666, &bbolt.Options{Timeout: time.Millisecond, FreelistType: bbolt.FreelistMapType})
	if errors.Is(err, bolterrors.ErrTimeout) {
		return nil, errors.New("it is in use by another process")
	}
	return bolt, atomicfile.Cause(err)
}

// create makes the database under another name first, so that a crash leaves no half of one.
func create(path string) error {
	scratch := filepath.Join(filepath.Dir(path), fmt.Sprintf(".edgewise-%x.tmp", rand.Uint64()))
	defer os.Remove(scratch)
	if err := initialize(scratch); err != nil {
		return err
	}
	// Unlike a rename, a link cannot replace what another process has just made.
	if err := os.Link(scratch, path); err != nil && !errors.Is(err, fs.ErrExist) {
		if err := initialize(path); err != nil {
			return err
		}
	}
	return atomicfile.SyncFolder(path)
}

func initialize(path string) error {
	bolt, err := openBolt(path)
	if err != nil {
		return err
	}
	defer bolt.Close()
	return bolt.Update(func(tx *bbolt.Tx) error {
		if tx.Bucket(bucketName) != nil {
			return nil
		}
		bucket, err := tx.CreateBucket(bucketName)
		if err != nil {
			return err
		}
		return errors.Join(putSealed(bucket, formatKey, binary.LittleEndian.AppendUint32(nil, codec.Format)),
			putSealed(bucket, manifestKey, manifest{}.encode()))
	})
}

func (d *Database) readManifest(tx *bbolt.Tx) error {
	bucket := tx.Bucket(bucketName)
	if bucket == nil {
		return errNotDatabase
	}
	format, err := getSealed(bucket, formatKey)
	if err != nil || len(format) != 4 {
		return errDamaged
	}
	d.format = int(binary.LittleEndian.Uint32(format))
	if err := checkFormat(d.format); err != nil {
		return err
	}
	stored, err := getSealed(bucket, manifestKey)
	if err != nil {
		return err
	}
	d.manifest, err = decodeManifest(stored)
	return err
}

// checkPages looks at bbolt's two meta pages before bbolt does. It would map a
// truncated file and crash, and would silently go back one commit from a damaged page.
func checkPages(path string) error {
	const (
		boltMagic = 0xED0CDAED
		// Offsets in a meta page.
		magicAt, pageSizeAt, pagesAt, checksumAt, metaSize = 16, 24, 56, 72, 80
	)
	file, err := os.Open(path)
	if err != nil {
		return atomicfile.Cause(err)
	}
	defer file.Close()
	var meta [metaSize]byte
	var pageSize, pages uint64
	for page := range uint64(2) {
		n, _ := file.ReadAt(meta[:], int64(page*pageSize))
		if page == 0 && string(meta[:len(snapshotMagic)]) == snapshotMagic {
			return errors.New("it is a saved stream, not a database: open it with RESTORE")
		}
		if page == 0 && binary.NativeEndian.Uint32(meta[magicAt:]) != boltMagic {
			return errNotDatabase
		}
		digest := fnv.New64a()
		digest.Write(meta[magicAt:checksumAt])
		if n < metaSize || digest.Sum64() != binary.NativeEndian.Uint64(meta[checksumAt:]) {
			return errDamaged
		}
		pageSize = uint64(binary.NativeEndian.Uint32(meta[pageSizeAt:]))
		pages = max(pages, binary.NativeEndian.Uint64(meta[pagesAt:]))
	}
	if info, err := file.Stat(); err != nil || uint64(info.Size()) < pages*pageSize {
		return errors.New("it is truncated")
	}
	return nil
}

// guard turns what bbolt does on a damaged page, a panic or a bad address, into an error.
func guard(use func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("it is corrupt: %v", cause)
		}
	}()
	return atomicfile.Cause(use())
}
