package engine

import (
	"os"

	"github.com/edgewise/edgewise/engine/internal/store"
	"github.com/edgewise/edgewise/engine/internal/stream"
	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
)

func (r *run) save(s *ast.Save) error {
	e, err := r.find(s.Stream)
	if err != nil {
		return err
	}
	if err := r.writeFile(s.File, func(path string) error { return store.WriteSnapshot(r.ctx, path, e.Encode) }); err != nil {
		return err
	}
	r.say(Status, "SAVE %s to %s", e.Name, s.File.Path)
	return nil
}

// writeFile runs write, unless it would replace the open database, and names the file in its error.
func (r *run) writeFile(file ast.File, write func(path string) error) error {
	path, err := r.fence.Real(homePath(file.Path))
	if err != nil {
		return problem.Place(file.Pos, err)
	}
	if r.isOpenDatabase(path) {
		return problem.Try(problem.At(file.Pos, "%s is the open database", file.Path), "choose another file")
	}
	err = write(path)
	if _, explained := err.(*Error); err != nil && !explained {
		err = problem.New("cannot write %s: %w", file.Path, err)
	}
	return problem.Place(file.Pos, err)
}

func (r *run) isOpenDatabase(path string) bool {
	target, _ := os.Stat(path)
	database, _ := os.Stat(r.options.Path)
	return os.SameFile(target, database)
}

func (r *run) restore(s *ast.Restore) error {
	if taken, err := r.nameTaken(s.Stream, false); taken {
		return err
	}
	paths, err := r.resolve(s.File.Path)
	if err != nil {
		return problem.Place(s.File.Pos, err)
	}
	if len(paths) > 1 {
		return problem.Try(problem.At(s.File.Pos, "%s matches %d files", s.File.Path, len(paths)), "RESTORE one and MERGE the others")
	}
	restored, err := r.readSnapshot(paths[0], s.Stream.Text)
	if err == nil {
		err = r.adopt(restored)
	}
	if err != nil {
		return problem.Place(s.File.Pos, err)
	}
	r.say(Status, "RESTORE %s: %s", restored.Name, value.Counted(restored.Names().Len(), "vertex"))
	return nil
}

func (r *run) readSnapshot(path, name string) (read *stream.Stream, err error) {
	err = store.ReadSnapshot(r.ctx, path, func(in *codec.Reader) { read = stream.Decode(in, name, r.options.Threads) })
	if err != nil {
		return nil, problem.New("cannot read %s: %w", path, err)
	}
	return read, nil
}

func (r *run) merge(s *ast.Merge) error {
	// The target is found first, while the current stream is still the one that the user means.
	e, err := r.findWritable(s.Stream)
	if err != nil {
		return err
	}
	count := 1
	if s.File != nil {
		count, err = r.mergeFiles(e, s.File.Path)
		err = problem.Place(s.File.Pos, err)
	} else {
		err = problem.Place(s.From.Pos, r.mergeStream(e, s.From))
	}
	if err != nil {
		return err
	}
	r.warnOfMissedMerges(e, "MERGE")
	r.say(Status, "MERGE %s into %s", value.Counted(count, "stream"), e.Name)
	r.sayAll(Notice, e.TakeNotices())
	return nil
}

func (r *run) mergeStream(e *entry, name ast.Name) error {
	other, err := r.find(name)
	if err != nil {
		return err
	}
	if r.current = e; other == e {
		return problem.New("%s cannot be merged into itself", e.Name)
	}
	return r.mergeOne(e, other.Stream)
}

// mergeOne does without a copy of e where the merge is brief and cannot fail, so that
// many small merges do not each cost as much as their target.
func (r *run) mergeOne(e *entry, other *stream.Stream) error {
	const brief = 8 // times smaller than its target
	if err := e.CheckMerge(other); err != nil {
		return err
	}
	work := func() error { return e.Merge(other) }
	if r.store != nil || r.options.MemoryLimit > 0 || e.CanReject(stream.Change{}) || other.Bytes() > e.Bytes()/brief {
		return r.rewrite(e, work)
	}
	e.dropUndo()
	if err := contain(work); err != nil {
		return r.abandon(e, err)
	}
	return nil
}

// mergeFiles holds only one file's stream at a time.
func (r *run) mergeFiles(e *entry, pattern string) (count int, err error) {
	paths, err := r.resolve(pattern)
	if err != nil {
		return 0, err
	}
	if len(paths) == 1 {
		other, err := r.readSnapshot(paths[0], paths[0])
		if err != nil {
			return 0, err
		}
		return 1, r.mergeOne(e, other)
	}
	before := r.limitedBytes(e)
	return len(paths), r.rewrite(e, func() error {
		for _, path := range paths {
			other, err := r.readSnapshot(path, path)
			if err == nil {
				err = e.CheckMerge(other)
			}
			if err == nil {
				err = e.Merge(other)
			}
			if err == nil {
				err = r.checkMemory(e, before)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}
