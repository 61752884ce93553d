package engine

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/engine/internal/feed"
	"github.com/edgewise/edgewise/engine/internal/kafka"
	"github.com/edgewise/edgewise/internal/base/fence"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/source"
	"github.com/edgewise/edgewise/internal/sql/ast"
)

// origin is where rows come from, when it matters how far they have been read.
type origin struct {
	load   ast.Load // without the options that are read here
	resume bool
	topic  *kafka.Address
	// pattern starts from folder, unless it is absolute.
	pattern, folder string
}

// needsOrigin reports whether a statement is more than a LOAD of whole files.
func needsOrigin(s *ast.Load) bool {
	return s.Follow || kafka.IsURL(s.File.Path) || slices.ContainsFunc(s.Options, func(o ast.Option) bool { return o.Name == "resume" })
}

// originOf reads the source and the options of a statement. Relative paths start from dir, if that is not empty.
func (r *run) originOf(s *ast.Load, dir string, within *fence.Fence) (o origin, err error) {
	o.load = *s
	anchor := func(path string) (string, string) {
		if dir != "" && !filepath.IsAbs(path) && !strings.HasPrefix(path, "~/") {
			return path, dir
		}
		return source.Anchor(path, r.session.Dir)
	}
	if kafka.IsURL(s.File.Path) {
		address, err := kafka.Parse(s.File.Path)
		if err == nil {
			o.load.Options, err = address.Configure(s.Options)
		}
		if err == nil {
			err = address.MapFiles(func(path string) (string, error) {
				rest, folder := anchor(path)
				return within.Real(filepath.Join(folder, rest))
			})
		}
		for i := 0; i < len(address.Brokers) && err == nil; i++ {
			err = within.Broker(address.Brokers[i])
		}
		if o.topic, o.load.File = &address, noFiles; err != nil {
			return o, problem.Place(s.File.Pos, err)
		}
	} else if !s.File.Stdin {
		if s.File.Path == "" || strings.Contains(s.File.Path, "://") {
			_, err = source.Resolve(s.File.Path, "")
		} else if strings.HasPrefix(s.File.Path, "~/") || dir != "" {
			o.pattern, o.folder = anchor(s.File.Path)
			err = within.Pattern(filepath.Join(o.folder, o.pattern))
		} else if err = within.Pattern(s.File.Path); err == nil {
			o.pattern, o.folder = anchor(s.File.Path)
		}
		if err != nil {
			return o, problem.Place(s.File.Pos, err)
		}
	}
	o.load.Options = slices.DeleteFunc(slices.Clone(o.load.Options), func(option ast.Option) bool {
		if option.Name == "resume" {
			o.resume, err = options.Boolean(option)
			err = problem.Place(option.Pos, err)
		}
		return option.Name == "resume"
	})
	return o, err
}

func (o origin) String() string {
	if o.topic != nil {
		return o.topic.String()
	}
	return filepath.Join(o.folder, o.pattern)
}

// isPipe reports whether the rows can be read only once.
func (o origin) isPipe() bool {
	info, err := os.Stat(o.String())
	return o.load.File.Stdin || o.topic == nil && err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

// read runs a reader, within the fence that ctx carries.
func (db *DB) read(ctx context.Context, reader *feed.Reader, o origin) error {
	if o.topic != nil {
		return reader.Consume(ctx, *o.topic)
	}
	own, _ := filepath.Abs(db.options.Path)
	return reader.Read(ctx, feed.Files{Pattern: o.String(), List: func() ([]string, error) {
		paths, err := source.List(o.pattern, o.folder)
		paths = slices.DeleteFunc(paths, func(path string) bool { return path == own || path == own+"-rewrite" })
		if slices.ContainsFunc(paths, func(path string) bool { return fence.Of(ctx).Check(path) != nil }) {
			return nil, problem.New("%w: %s takes in a file that is not open to clients", fence.ErrOutside, o)
		}
		return paths, err
	}})
}
