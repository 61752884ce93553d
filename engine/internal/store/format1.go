package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/fnv"
	"io"
	"iter"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/edgewise/edgewise/internal/base/codec"
)

// A database of format 1 is a bbolt file with one bucket. Beside "format" and "manifest", each
// key is a generation and an index, as big-endian u64s: first the chunks of a checkpoint, then
// the records of its log. Each value ends in the xxhash of its key and itself.
//
// Only lookups are needed, and they are made here: bbolt maps the file, and so crashes or hangs on a damaged one.
type boltFile struct {
	file           io.ReaderAt
	size, pageSize int64
	bucket         boltPage
	extents        map[string]extent
}

type extent struct{ generation, chunks, records, logBytes uint64 }

// boltPage is where a page of the B+ tree starts.
type boltPage int64

const (
	boltMagic   = 0xED0CDAED
	boltHeader  = 16 // the size of a page's header, of an element, and of a bucket's header
	boltBranch  = 1
	boltLeaf    = 2
	boltDeepest = 32
)

var native = binary.NativeEndian

func (d *Database) readFormat1(size int64) error {
	b := &boltFile{file: d.file, size: size, extents: map[string]extent{}}
	root, wholeMetas, err := b.readMeta()
	if err != nil {
		return err
	}
	if wholeMetas < 2 {
		d.Warning = "one of its two meta pages is torn: if no crash did that, the last statement may be missing"
	}
	at, bucket, err := b.find(root, []byte("edgewise"))
	if err != nil || len(bucket) < boltHeader {
		return errors.New("it is corrupt, or not an Edgewise database")
	}
	// A small bucket has its page within its value.
	if b.bucket = boltPage(at + boltHeader); native.Uint64(bucket) != 0 {
		b.bucket = b.page(bucket)
	}
	manifest, err := b.get([]byte("manifest"))
	if err != nil {
		return err
	}
	r := codec.NewReader(bytes.NewReader(manifest))
	for range r.Items() {
		name := r.String()
		b.extents[name], d.streams[name] = extent{r.Uint(), r.Uint(), r.Uint(), r.Uint()}, &chain{format: 1}
	}
	d.format1 = b
	return r.Finish()
}

// readMeta returns the root that the newer of the whole meta pages names.
func (b *boltFile) readMeta() (root boltPage, whole int, err error) {
	const magicAt, pageSizeAt, rootAt, commitAt, checksumAt, metaSize = 16, 24, 32, 64, 72, 80
	err = errNotDatabase
	var newest uint64
	// The second is one page in, and only they know how large a page is.
	for at := int64(0); at <= 64<<10; at = max(2*at, 1<<10) {
		meta, readErr := b.read(at, metaSize)
		if readErr != nil || native.Uint32(meta[magicAt:]) != boltMagic {
			continue
		}
		digest := fnv.New64a()
		digest.Write(meta[magicAt:checksumAt])
		pageSize, commit := int64(native.Uint32(meta[pageSizeAt:])), native.Uint64(meta[commitAt:])
		if err = errDamaged; digest.Sum64() != native.Uint64(meta[checksumAt:]) || at != 0 && at != pageSize {
			continue
		}
		if whole++; commit >= newest {
			newest, b.pageSize = commit, pageSize
			root = b.page(meta[rootAt:])
		}
	}
	if whole == 0 {
		return 0, 0, err
	}
	return root, whole, nil
}

func (b *boltFile) page(id []byte) boltPage { return boltPage(int64(native.Uint64(id)) * b.pageSize) }

func (b *boltFile) read(at, length int64) ([]byte, error) {
	if at < 0 || at > b.size || length > b.size-at {
		return nil, errDamaged
	}
	raw := make([]byte, length)
	if n, err := b.file.ReadAt(raw, at); n < len(raw) {
		return nil, damagedIfShort(err)
	}
	return raw, nil
}

// find returns the value of a key in the tree under page, and where it is.
func (b *boltFile) find(page boltPage, key []byte) (at int64, value []byte, err error) {
	for range boltDeepest {
		head, err := b.read(int64(page), boltHeader)
		if err != nil {
			return 0, nil, err
		}
		flags, count := native.Uint16(head[8:]), int(native.Uint16(head[10:]))
		elements, err := b.read(int64(page)+boltHeader, int64(count)*boltHeader)
		if err != nil || flags != boltBranch && flags != boltLeaf {
			return 0, nil, errDamaged
		}
		// An element has the offset and length of its key, and then its child or the length of its value. A leaf's starts with flags.
		var fields, found []byte
		for low, high := 0, count; low < high; {
			middle := (low + high) / 2
			element := elements[middle*boltHeader+4*int(flags-boltBranch):]
			keyAt := int64(page) + int64(middle+1)*boltHeader + int64(native.Uint32(element))
			candidate, err := b.read(keyAt, int64(native.Uint32(element[4:])))
			if err != nil {
				return 0, nil, err
			}
			if bytes.Compare(candidate, key) > 0 {
				high = middle
			} else {
				low, fields, found, at = middle+1, element[8:], candidate, keyAt+int64(len(candidate))
			}
		}
		if fields == nil || flags == boltLeaf && !bytes.Equal(found, key) {
			break
		}
		if flags == boltLeaf {
			value, err = b.read(at, int64(native.Uint32(fields)))
			return at, value, err
		}
		page = b.page(fields)
	}
	return 0, nil, errDamaged
}

func (b *boltFile) get(key []byte) ([]byte, error) {
	_, sealed, err := b.find(b.bucket, key)
	if err != nil {
		return nil, err
	}
	end := len(sealed) - checksumSize
	if end < 0 || le.Uint64(sealed[end:]) != xxhash.Sum64(slices.Concat(key, sealed[:end])) {
		return nil, errDamaged
	}
	return sealed[:end], nil
}

func (b *boltFile) frames(name string) iter.Seq2[frame, error] {
	return func(yield func(frame, error) bool) {
		e := b.extents[name]
		for i := range e.chunks + e.records {
			f := frame{kind: recordKind, first: true, last: true, format: 1, name: name}
			if i < e.chunks {
				f.kind, f.first, f.last = checkpointKind, i == 0, i == e.chunks-1
			}
			var err error
			f.payload, err = b.get(binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(nil, e.generation), i))
			if !yield(f, err) || err != nil {
				return
			}
		}
	}
}
