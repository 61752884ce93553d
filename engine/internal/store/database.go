package store

import (
	"context"
	"errors"
	"io"
	"iter"
	"sync"
	"sync/atomic"
	"time"

	"github.com/edgewise/edgewise/internal/base/atomicfile"
	"github.com/edgewise/edgewise/internal/base/codec"
)

// Database is a file of streams that only grows, until it is written anew. Each stream is a
// checkpoint and a log of the changes since. A method that fails has changed nothing. One that
// returns a [Commit] has written its change, which is durable once Wait returns nil.
//
// Its methods are for one goroutine at a time, but any number may wait meanwhile.
type Database struct {
	disk    Disk
	path    string
	format1 *boltFile // until the first commit rewrites the file
	// Warning says what Open had to pass over, if anything.
	Warning string

	ready            bool   // the file ends with its last whole commit, and its name is durable
	written          bool   // since it was opened
	compactAfter     int64  // the size below which a compaction that failed is not tried again
	payload, encoded []byte // scratch space of the Writer

	syncer     chan struct{} // held while syncing, and while the file is replaced
	nextHeader int           // the copy that may be torn without loss
	lastSync   time.Duration
	writers    atomic.Int32 // how many were waiting when it ended

	mu   sync.Mutex // for what follows, which a sync reads and a failed one changes
	file File
	salt uint64
	contents
	synced  int64
	size    int64 // as far as this process knows; -1 after a write that failed
	pending *Commit
	failure error // of a sync; it stops all writing until Recover
	lost    error // the file does not hold what is in memory; it stops all writing until Rewrite
}

// A log is long once replaying it would take a few times as long as reading its checkpoint.
const (
	minLongLog = 2 << 20
	recordCost = 64 // what a record costs to apply, in bytes of replay
)

// Streams returns the names of the stored streams, in order.
func (d *Database) Streams() []string { return d.streams.names() }

// Unaccounted reports whether damage may hide whole streams.
func (d *Database) Unaccounted() bool { return d.unaccounted }

// Size is the length of the file.
func (d *Database) Size() int64 {
	d.mu.Lock()
	defer d.mu.Unlock()
	return max(d.size, d.end)
}

// LogRoom is how many bytes a stream's log should take before a new checkpoint. With
// backlog it is more, as many further changes are waiting that would outdate one at once.
func (d *Database) LogRoom(name string, backlog bool) int64 {
	c := d.streams[name]
	if c == nil || c.format != codec.Format {
		return 0
	}
	long := max(minLongLog, 2*c.checkpointBytes)
	if backlog {
		long *= 8
	}
	return long - c.logBytes - c.records*recordCost
}

// Load reads a stream: its checkpoint by decode, and then its log by calling redo until
// that is used up. A stream that cannot be read counts as damaged from then on.
func (d *Database) Load(ctx context.Context, name string, decode, redo func(*codec.Reader)) error {
	c := d.streams[name]
	if c.damage != nil {
		return c.damage
	}
	next, stop := iter.Pull2(d.frames(name))
	defer stop()
	in := &payloads{next: next}
	err := decompress(ctx, c.format, in, decode)
	if err == nil {
		in.inLog = true
		err = decodeAll(ctx, c.format, in, func(r *codec.Reader) {
			for r.More() {
				redo(r)
			}
		})
	}
	if ctx.Err() == nil {
		c.damage = err
	}
	return err
}

// frames yields the frames of a stream, with their payloads. It ends after an error.
func (d *Database) frames(name string) iter.Seq2[frame, error] {
	if d.format1 != nil {
		return d.format1.frames(name)
	}
	return func(yield func(frame, error) bool) {
		r := newFrameReader(d.file, d.salt)
		for _, s := range d.streams[name].spans {
			for r.seek(s.from, s.to); r.at < s.to; {
				f, err := r.peek()
				if err == nil {
					err = r.read(&f)
				}
				if !yield(f, atomicfile.Cause(err)) || err != nil {
					return
				}
			}
		}
	}
}

// payloads reads a checkpoint, and then a log, each as one run of bytes.
type payloads struct {
	next           func() (frame, error, bool)
	rest           []byte
	pastCheckpoint bool
	inLog          bool
}

func (p *payloads) Read(buffer []byte) (int, error) {
	for len(p.rest) == 0 {
		if p.pastCheckpoint && !p.inLog {
			return 0, io.EOF
		}
		f, err, more := p.next()
		if !more {
			err = io.EOF
		}
		if err != nil {
			return 0, err
		}
		p.rest, p.pastCheckpoint = f.payload, p.pastCheckpoint || f.last
	}
	n := copy(buffer, p.rest)
	p.rest = p.rest[n:]
	return n, nil
}

// Begin starts a record, of any length, in a stream's log. No other change may come before its Finish or Abort.
func (d *Database) Begin(name string) (*Writer, error) { return d.begin(name, recordKind) }

// Checkpoint stores what encode writes as the whole of a stream, with an empty log.
func (d *Database) Checkpoint(ctx context.Context, name string, encode func(*codec.Writer)) (*Commit, error) {
	w, err := d.begin(name, checkpointKind)
	if err != nil {
		return nil, err
	}
	defer w.Abort()
	if err := compress(ctx, w, encode); err != nil {
		return nil, err
	}
	return w.Finish()
}

// Drop removes a stream.
func (d *Database) Drop(name string) (*Commit, error) { return d.put(name, dropKind, nil) }

func (d *Database) put(name string, k kind, payload []byte) (*Commit, error) {
	w, err := d.begin(name, k)
	if err != nil {
		return nil, err
	}
	w.Write(payload) // Finish has its error
	return w.Finish()
}

// Close syncs what is written, and releases the file. It fails if the streams are lost with the process.
func (d *Database) Close() error {
	// Every commit has its own verdict, and the file is sound without a catalogue or a newer header.
	if d.written {
		d.writeCatalogue()
	}
	d.syncer <- struct{}{}
	defer func() { <-d.syncer }()
	if d.syncPending(); d.written && d.usable() == nil && d.writeHeader(d.synced) == nil {
		d.file.Sync()
	}
	return errors.Join(d.lost, d.file.Close())
}

func (d *Database) writeCatalogue() error {
	if d.unaccounted {
		return nil // it would vouch for what is not known
	}
	_, err := d.put("", catalogueKind, d.streams.catalogue())
	return err
}
