package store

import (
	"bytes"
	"context"
	"maps"
	"slices"

	"go.etcd.io/bbolt"

	"github.com/edgewise/edgewise/internal/base/codec"
)

// Database is a bbolt file of streams. Each is a checkpoint and a log of the
// changes since. A method that returns nil has made its change durable, and one
// that fails has made none.
type Database struct {
	bolt     *bbolt.DB
	format   int
	manifest manifest
}

// A checkpoint is written in chunks, a few to a transaction, because bbolt holds a
// transaction in memory. The manifest makes it count, in the last one.
const (
	chunkSize            = 256 << 10
	chunksPerTransaction = 64
)

// A log is long once replaying it would take about as long as reading its checkpoint.
const (
	minLongLog = 1 << 20
	recordCost = 64 // what a record costs to find, in bytes of replay
)

// Streams returns the names of the stored streams, in order.
func (d *Database) Streams() []string { return slices.Sorted(maps.Keys(d.manifest)) }

// Load reads a stream: its checkpoint by decode, and then each record by redo.
func (d *Database) Load(name string, decode, redo func(*codec.Reader)) error {
	ctx, stored := context.Background(), d.manifest[name]
	return guard(func() error {
		return d.bolt.View(func(tx *bbolt.Tx) error {
			bucket := tx.Bucket(bucketName)
			if err := decompress(ctx, d.format, &valueReader{bucket: bucket, generation: stored.generation, end: stored.chunks}, decode); err != nil {
				return err
			}
			log := &valueReader{bucket: bucket, generation: stored.generation, next: stored.chunks, end: stored.chunks + stored.records}
			return decodeAll(ctx, d.format, log, func(r *codec.Reader) {
				for i := uint64(0); i < stored.records && r.Err() == nil; i++ {
					redo(r)
				}
			})
		})
	})
}

// Append adds a record to a stream's log.
func (d *Database) Append(name string, record []byte) error {
	stored := d.manifest[name]
	key := valueKey(stored.generation, stored.chunks+stored.records)
	stored.records++
	stored.logBytes += uint64(len(record) + recordCost)
	return d.commit(name, &stored, func(bucket *bbolt.Bucket) error { return putSealed(bucket, key, record) })
}

// LogIsLong reports whether it is time for a new checkpoint.
func (d *Database) LogIsLong(name string) bool {
	stored := d.manifest[name]
	return stored.logBytes > max(minLongLog, stored.chunks*chunkSize)
}

// Checkpoint stores what encode writes as the whole of a stream, with an empty log.
func (d *Database) Checkpoint(ctx context.Context, name string, encode func(*codec.Writer)) error {
	w := &chunkWriter{database: d}
	for _, stored := range d.manifest {
		w.generation = max(w.generation, stored.generation+1)
	}
	if err := compress(ctx, w, encode); err != nil {
		return err
	}
	stored := extent{generation: w.generation, chunks: w.written + uint64((w.pending.Len()+chunkSize-1)/chunkSize)}
	return d.commit(name, &stored, w.putPending)
}

// Drop removes a stream.
func (d *Database) Drop(name string) error {
	return d.commit(name, nil, func(*bbolt.Bucket) error { return nil })
}

// Close releases the file.
func (d *Database) Close() error { return d.bolt.Close() }

// commit runs put and changes a stream's extent, or removes it, in one transaction.
func (d *Database) commit(name string, stored *extent, put func(*bbolt.Bucket) error) error {
	next := maps.Clone(d.manifest)
	if delete(next, name); stored != nil {
		next[name] = *stored
	}
	err := d.update(func(bucket *bbolt.Bucket) error {
		if err := put(bucket); err != nil {
			return err
		}
		if stored == nil || stored.records == 0 {
			if err := next.sweep(bucket); err != nil {
				return err
			}
		}
		return putSealed(bucket, manifestKey, next.encode())
	})
	if err == nil {
		d.manifest = next
	}
	return err
}

func (d *Database) update(change func(*bbolt.Bucket) error) error {
	return guard(func() error {
		return d.bolt.Update(func(tx *bbolt.Tx) error {
			bucket := tx.Bucket(bucketName)
			bucket.FillPercent = 1 // keys only ever grow
			return change(bucket)
		})
	})
}

// chunkWriter stores a checkpoint that the manifest does not name yet.
type chunkWriter struct {
	database   *Database
	generation uint64
	written    uint64
	pending    bytes.Buffer
}

func (w *chunkWriter) Write(p []byte) (int, error) {
	w.pending.Write(p)
	if w.pending.Len() < chunkSize*chunksPerTransaction {
		return len(p), nil
	}
	return len(p), w.database.update(w.putPending)
}

func (w *chunkWriter) putPending(bucket *bbolt.Bucket) error {
	for ; w.pending.Len() > 0; w.written++ {
		if err := putSealed(bucket, valueKey(w.generation, w.written), w.pending.Next(chunkSize)); err != nil {
			return err
		}
	}
	return nil
}
