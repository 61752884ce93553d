package engine

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/edgewise/edgewise/internal/base/fence"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/source"
)

// resolve returns the files that a path or a glob names, if the statement may reach them all.
func (r *run) resolve(pattern string) ([]string, error) {
	if err := r.fence.Pattern(homePath(pattern)); err != nil {
		return nil, err
	}
	paths, err := source.Resolve(pattern, r.session.Dir)
	for _, path := range paths {
		if err := r.fence.Check(path); err != nil && path == pattern {
			return nil, err
		} else if err != nil { // its name may itself be outside
			return nil, problem.Try(problem.New("%w: %s takes in a file that is not open to clients", fence.ErrOutside, pattern), "name fewer files")
		}
	}
	return paths, err
}

// homePath spells out a leading ~/.
func homePath(path string) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	return path
}
