package store

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/edgewise/edgewise/internal/base/atomicfile"
	"github.com/edgewise/edgewise/internal/base/codec"
)

// minGarbage is the least that is worth a compaction.
var minGarbage int64 = 8 << 20

func scratchPath(path string) string { return path + "-rewrite" }

// reclaim compacts the file once more than half of it is out of date. It leaves a
// damaged file as it is, for whoever may want to salvage it.
func (d *Database) reclaim() {
	live := d.streams.liveBytes()
	if d.end-live < max(live, minGarbage) || d.end < d.compactAfter || d.damage() != nil {
		return
	}
	if d.compact() != nil {
		d.compactAfter = d.end + d.end/4 // the old file is as good as ever
	}
}

func (d *Database) damage() error {
	for _, name := range d.streams.names() {
		if d.streams[name].damage != nil {
			return fmt.Errorf("its stream %s is damaged", name)
		}
	}
	return nil
}

// compact copies what is not out of date to a new file, without decoding it.
func (d *Database) compact() error {
	if err := d.damage(); err != nil {
		return err
	}
	return d.replace(func(next *Database) error {
		for _, name := range d.streams.names() {
			if _, readErr, writeErr := d.copyStream(context.Background(), name, next); readErr != nil || writeErr != nil {
				return errors.Join(readErr, writeErr)
			}
		}
		return nil
	})
}

// copyStream copies the commits of a stream as far as they are whole, and counts them.
func (d *Database) copyStream(ctx context.Context, name string, to *Database) (commits int, readErr, writeErr error) {
	var w *Writer
	for f, err := range d.frames(name) {
		if err != nil {
			if w != nil {
				w.Abort()
			}
			return commits, err, nil
		}
		if f.first {
			if w, err = to.begin(name, f.kind); err != nil {
				return commits, nil, err
			}
			w.frame.format = f.format
		}
		if w.Write(f.payload); f.last {
			_, err = w.Finish()
			commits++
		}
		if err = errors.Join(err, ctx.Err()); err != nil {
			return commits, nil, err
		}
	}
	return commits, d.streams[name].damage, nil
}

// Rewrite replaces the file with one that holds nothing but new checkpoints of the given streams.
func (d *Database) Rewrite(ctx context.Context, streams map[string]func(*codec.Writer)) error {
	err := d.replace(func(next *Database) error {
		for name, encode := range streams {
			if _, err := next.Checkpoint(ctx, name, encode); err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil {
		err = d.prepare()
	}
	return atomicfile.Cause(err)
}

// replace goes on in a new file. Both hold the same until the next commit, which first makes the new name durable.
func (d *Database) replace(fill func(next *Database) error) error {
	d.syncer <- struct{}{}
	defer func() { <-d.syncer }()
	if d.syncPending(); d.failure != nil {
		return d.failure
	}
	if errors.Is(d.lost, ErrReplaced) {
		// What has the name now may be in use, by another process.
		if other, err := d.disk.Open(d.path, false); err == nil {
			defer other.Close()
		} else if err == errInUse {
			return err
		}
	}
	next, err := build(d.disk, d.path, d.path, fill)
	if err != nil {
		return atomicfile.Cause(err)
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.file.Close()
	d.file, d.salt, d.contents, d.synced, d.size = next.file, next.salt, next.contents, next.end, next.end
	d.format1, d.lost, d.ready, d.compactAfter = nil, nil, false, 0
	return nil
}

// build fills a scratch file, syncs it, and only then gives it the name path.
func build(disk Disk, path, like string, fill func(next *Database) error) (*Database, error) {
	scratch := scratchPath(path)
	file, err := disk.Scratch(scratch, like)
	if err != nil {
		return nil, err
	}
	next, built := newDatabase(disk, scratch, file), false
	next.ready, next.written, next.compactAfter = true, true, math.MaxInt64
	defer func() {
		if !built {
			file.Close()
			disk.Remove(scratch)
		}
	}()
	for _, step := range []func() error{
		next.writeHeaders,
		func() error { return fill(next) },
		next.writeCatalogue,
		func() error { next.synced = next.end; return next.writeHeaders() },
		file.Sync,
		func() error { return disk.Rename(scratch, path) },
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	built = true
	return next, nil
}

// Salvage writes a new database at path, with each stream as far as it is whole. It tells
// saved how many commits of each it copied, and why those are not all.
func (d *Database) Salvage(ctx context.Context, path string, saved func(name string, commits int, damage error)) error {
	next, err := build(d.disk, path, d.path, func(next *Database) error {
		for _, name := range d.streams.names() {
			commits, damage, err := d.copyStream(ctx, name, next)
			if err != nil {
				return err
			}
			saved(name, commits, damage)
		}
		return nil
	})
	if err != nil {
		return atomicfile.Cause(err)
	}
	return atomicfile.Cause(errors.Join(next.file.Close(), d.disk.SyncFolder(path)))
}
