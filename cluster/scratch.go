package main

import (
	"context"
	"fmt"
	"os"
	"path"
	"path/filepath"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// scratch is an empty database in memory and a local folder, for one attempt at one step.
type scratch struct {
	db     *engine.DB
	folder string
}

func (j job) inScratch(work func(*scratch) error) error {
	folder, err := os.MkdirTemp("", "edgewise-cluster-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	db, err := engine.Open(engine.Options{Seed: j.Seed})
	if err != nil {
		return err
	}
	defer db.Close()
	return work(&scratch{db, folder})
}

func (w *scratch) path(name string) string { return filepath.Join(w.folder, name) }

// withLocal calls use with a path on this machine that has the file's content, and its name.
func (w *scratch) withLocal(ctx context.Context, file string, use func(local string) error) error {
	if !isRemote(file) {
		return use(file)
	}
	local := w.path(path.Base(file))
	if err := copyFile(ctx, file, local); err != nil {
		return err
	}
	defer os.Remove(local)
	if err := use(local); err != nil {
		return fmt.Errorf("%s: %w", file, err)
	}
	return nil
}

func (w *scratch) exec(ctx context.Context, sql string) error {
	return w.db.Run(ctx, sql, &engine.Session{OnMessage: func(m engine.Message) {
		if m.Level == engine.Warning {
			log.Warn(ctx, m.Text)
		}
	}})
}

// stream is the name of the database's one stream, as SQL.
func (w *scratch) stream() string { return `"` + w.db.Streams()[0] + `"` }

func (w *scratch) save(ctx context.Context, file string) error {
	return w.exec(ctx, fmt.Sprintf("SAVE %s TO %s", w.stream(), value.Quote(file)))
}

func (w *scratch) restore(ctx context.Context, file string) error {
	return w.exec(ctx, "RESTORE g FROM "+value.Quote(file))
}

func (w *scratch) merge(ctx context.Context, file string) error {
	return w.exec(ctx, fmt.Sprintf("MERGE %s INTO %s", value.Quote(file), w.stream()))
}
