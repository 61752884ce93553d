package main

import (
	"context"
	"fmt"
	"io"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"

	"github.com/edgewise/edgewise/internal/base/atomicfile"
	"github.com/edgewise/edgewise/internal/input/source"
)

func isRemote(path string) bool { return strings.Contains(path, "://") }

// absolute makes a local path mean the same to workers in other folders.
func absolute(path string) (string, error) {
	if isRemote(path) {
		return path, nil
	}
	return filepath.Abs(path)
}

// listInputs returns the files that match, in the order of the patterns, each once.
func listInputs(ctx context.Context, patterns []string) (inputs []string, err error) {
	seen := map[string]bool{}
	for _, pattern := range patterns {
		if pattern, err = absolute(pattern); err != nil {
			return nil, err
		}
		matches, err := list(ctx, pattern)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", pattern, err)
		}
		if len(matches) == 0 {
			return nil, fmt.Errorf("no file matches %s", pattern)
		}
		for _, path := range slices.Sorted(slices.Values(matches)) {
			if !seen[path] {
				seen[path], inputs = true, append(inputs, path)
			}
		}
	}
	return inputs, nil
}

func list(ctx context.Context, pattern string) ([]string, error) {
	if !isRemote(pattern) {
		return source.Resolve(pattern, "")
	}
	files, err := filesystem.New(ctx, pattern)
	if err != nil {
		return nil, err
	}
	defer files.Close()
	if !strings.HasSuffix(pattern, "/") {
		return files.List(ctx, pattern)
	}
	members, err := files.List(ctx, pattern+"*")
	return slices.DeleteFunc(members, func(member string) bool { return !source.IsData(path.Base(member)) }), err
}

// copyFile makes to a whole copy of from, or leaves it as it was.
func copyFile(ctx context.Context, from, to string) error {
	origin, err := filesystem.New(ctx, from)
	if err != nil {
		return err
	}
	defer origin.Close()
	in, err := origin.OpenRead(ctx, from)
	if err != nil {
		return err
	}
	defer in.Close()
	return writeFile(ctx, to, func(out io.Writer) error {
		_, err := io.Copy(out, in)
		return err
	})
}

func sizeOf(ctx context.Context, path string) (int64, error) {
	files, err := filesystem.New(ctx, path)
	if err != nil {
		return 0, err
	}
	defer files.Close()
	return files.Size(ctx, path)
}

func writeFile(ctx context.Context, to string, fill func(io.Writer) error) (err error) {
	if isRemote(to) {
		err = upload(ctx, to, fill)
	} else {
		err = atomicfile.Write(to, fill)
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", to, err)
	}
	return nil
}

// upload relies on an object store showing an object only once it is closed.
func upload(ctx context.Context, path string, fill func(io.Writer) error) error {
	ctx, abandon := context.WithCancel(ctx)
	defer abandon()
	target, err := filesystem.New(ctx, path)
	if err != nil {
		return err
	}
	defer target.Close()
	out, err := target.OpenWrite(ctx, path)
	if err != nil {
		return err
	}
	if err := fill(out); err != nil {
		return err
	}
	return out.Close()
}

// removeAll removes, as far as it can, the files whose paths start with prefix.
func removeAll(ctx context.Context, prefix string) {
	files, err := filesystem.New(ctx, prefix)
	if err != nil {
		return
	}
	defer files.Close()
	paths, _ := files.List(ctx, prefix+"*")
	if remover, ok := files.(filesystem.Remover); ok {
		for _, path := range paths {
			remover.Remove(ctx, path)
		}
	}
}
