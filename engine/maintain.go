package engine

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/edgewise/edgewise/engine/internal/store"
	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// vacuum writes the streams from memory to a new file, so nothing of their past stays.
func (r *run) vacuum() error {
	if r.store == nil {
		r.say(Status, "VACUUM")
		r.say(Notice, "there is no database file to rewrite")
		return nil
	}
	if err := r.refuseAnyDamaged(); err != nil {
		return err
	}
	before, encoders := r.store.Size(), map[string]func(*codec.Writer){}
	for _, e := range r.streams {
		encoders[e.Name] = func(w *codec.Writer) {
			e.Encode(w)
			encodeValues(w, e.values)
		}
	}
	if err := r.store.Rewrite(r.ctx, encoders); err != nil {
		return r.storeFailure(err)
	}
	for _, e := range r.streams {
		e.unlogged = false
	}
	r.say(Status, "VACUUM: %s, from %s", value.Size(float64(r.store.Size())), value.Size(float64(before)))
	return nil
}

// inspect lends work the database that a statement names, which may be the open one.
func (r *run) inspect(file ast.File, work func(d *store.Database, path string) error) error {
	if file.Path == "" && r.store == nil {
		return problem.Try(problem.New("no database file is open"), "name one, in single quotes")
	}
	path := r.options.Path
	if file.Path != "" {
		paths, err := r.resolve(file.Path)
		if err == nil && len(paths) > 1 {
			err = problem.New("%s matches %d files", file.Path, len(paths))
		}
		if err != nil {
			return problem.Place(file.Pos, err)
		}
		path = paths[0]
	}
	var d *store.Database
	var err error
	if file.Path == "" || r.isOpenDatabase(path) {
		d, err = r.store.Reread()
	} else if d, err = store.Inspect(disk, path); err == nil {
		defer d.Close()
	}
	if err != nil {
		return problem.New("cannot read %s: %w", path, err)
	}
	if d.Warning != "" {
		r.say(Warning, "%s: %s", path, d.Warning)
	}
	return work(d, path)
}

// checkDatabase reads every stream as Open would, one at a time.
func (r *run) checkDatabase(s *ast.CheckDatabase) error {
	return r.inspect(s.File, func(d *store.Database, path string) error {
		result, damaged := &Result{Columns: []string{"stream", "state"}}, 0
		for _, name := range d.Streams() {
			state := "whole"
			if _, err := r.readStream(r.ctx, d, name); r.ctx.Err() != nil {
				return r.ctx.Err()
			} else if err != nil {
				state, damaged = "damaged: "+err.Error(), damaged+1
			}
			result.Rows = append(result.Rows, []any{name, state})
		}
		failure := problem.New("%s has %s", path, value.Counted(damaged, "damaged stream"))
		if damaged == 0 {
			failure = problem.New("%s: %w", path, errUnaccounted)
		}
		if err := r.deliver(result); err != nil || damaged == 0 && !d.Unaccounted() {
			return err
		}
		return problem.Try(failure, "SALVAGE DATABASE %s TO 'new.db' saves what is whole", value.Quote(path))
	})
}

func (r *run) salvage(s *ast.Salvage) error {
	return r.inspect(s.From, func(d *store.Database, path string) error {
		result := &Result{Columns: []string{"stream", "state"}}
		err := r.writeFile(s.To, func(to string) error {
			if _, err := os.Lstat(to); !errors.Is(err, fs.ErrNotExist) {
				return problem.Try(problem.New("%s already exists", s.To.Path), "choose another file")
			}
			return d.Salvage(r.ctx, to, func(name string, commits int, damage error) {
				state := "whole"
				if damage != nil && commits == 0 {
					state = fmt.Sprintf("lost: %v", damage)
				} else if damage != nil {
					state = fmt.Sprintf("as it was before the damage: %v", damage)
				}
				result.Rows = append(result.Rows, []any{name, state})
			})
		})
		if err != nil {
			return err
		}
		if d.Unaccounted() {
			r.say(Warning, "%s: %v", path, errUnaccounted)
		}
		return r.deliver(result)
	})
}
