package store

import (
	"bytes"
	"encoding/binary"
	"io"
	"maps"
	"slices"

	"github.com/cespare/xxhash/v2"
	"go.etcd.io/bbolt"

	"github.com/edgewise/edgewise/internal/base/codec"
)

// A database is one bucket. Beside the format and the manifest, each key is a
// generation and an index, as big-endian u64s: first the chunks of a checkpoint,
// then the records of its log. bbolt checksums no value, so each is sealed with
// the xxhash of its key and itself, and the manifest says how many there must be.
var (
	bucketName  = []byte("edgewise")
	formatKey   = []byte("format")
	manifestKey = []byte("manifest")
)

const valueKeySize = 16

// manifest says where each stream is, by its name.
type manifest map[string]extent

type extent struct{ generation, chunks, records, logBytes uint64 }

func (m manifest) encode() []byte {
	out := binary.AppendUvarint(nil, uint64(len(m)))
	for _, name := range slices.Sorted(maps.Keys(m)) {
		out = append(binary.AppendUvarint(out, uint64(len(name))), name...)
		for _, field := range []uint64{m[name].generation, m[name].chunks, m[name].records, m[name].logBytes} {
			out = binary.AppendUvarint(out, field)
		}
	}
	return out
}

func decodeManifest(stored []byte) (manifest, error) {
	m, r := manifest{}, codec.NewReader(bytes.NewReader(stored))
	for range r.Items() {
		name := r.String()
		m[name] = extent{r.Uint(), r.Uint(), r.Uint(), r.Uint()}
	}
	return m, r.Finish()
}

// sweep deletes the values that m does not name: old checkpoints, and unfinished ones.
func (m manifest) sweep(bucket *bbolt.Bucket) error {
	ends := map[uint64]uint64{}
	for _, stored := range m {
		ends[stored.generation] = stored.chunks + stored.records
	}
	var unused [][]byte
	cursor := bucket.Cursor()
	for key, _ := cursor.First(); len(key) == valueKeySize; {
		generation, index := binary.BigEndian.Uint64(key), binary.BigEndian.Uint64(key[8:])
		if index < ends[generation] {
			key, _ = cursor.Seek(valueKey(generation, ends[generation]))
			continue
		}
		unused = append(unused, slices.Clone(key))
		key, _ = cursor.Next()
	}
	for _, key := range unused {
		if err := bucket.Delete(key); err != nil {
			return err
		}
	}
	return nil
}

func valueKey(generation, index uint64) []byte {
	return binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(nil, generation), index)
}

func seal(key, value []byte) uint64 {
	digest := xxhash.New()
	digest.Write(key)
	digest.Write(value)
	return digest.Sum64()
}

func putSealed(bucket *bbolt.Bucket, key, value []byte) error {
	sealed := append(make([]byte, 0, len(value)+checksumSize), value...)
	return bucket.Put(key, binary.LittleEndian.AppendUint64(sealed, seal(key, value)))
}

func getSealed(bucket *bbolt.Bucket, key []byte) ([]byte, error) {
	sealed := bucket.Get(key)
	end := len(sealed) - checksumSize
	if end < 0 || binary.LittleEndian.Uint64(sealed[end:]) != seal(key, sealed[:end]) {
		return nil, errDamaged
	}
	return sealed[:end], nil
}

// valueReader reads a generation's values from index next up to index end, as one stream.
type valueReader struct {
	bucket                *bbolt.Bucket
	generation, next, end uint64
	rest                  []byte
}

func (v *valueReader) Read(p []byte) (n int, err error) {
	for ; len(v.rest) == 0; v.next++ {
		if v.next == v.end {
			return 0, io.EOF
		}
		if v.rest, err = getSealed(v.bucket, valueKey(v.generation, v.next)); err != nil {
			return 0, err
		}
	}
	n = copy(p, v.rest)
	v.rest = v.rest[n:]
	return n, nil
}
