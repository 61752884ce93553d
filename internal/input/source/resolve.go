package source

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
)

// Resolve returns the files that a path or glob names, in order. A relative
// pattern is tried against the working directory, and then against dir.
func Resolve(pattern, dir string) ([]string, error) {
	if pattern == "" {
		return nil, problem.New("the file name is empty")
	}
	if rest, ok := strings.CutPrefix(pattern, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return resolve(pattern, rest, home)
		}
	}
	if dir == "" || filepath.IsAbs(pattern) {
		return resolve(pattern, pattern, "")
	}
	return resolve(pattern, pattern, "", dir)
}

func resolve(written, pattern string, folders ...string) ([]string, error) {
	isGlob := strings.ContainsAny(pattern, "*?[")
	for _, folder := range folders {
		path, glob := pattern, pattern
		if folder != "" {
			path, glob = filepath.Join(folder, pattern), filepath.Join(globEscaper.Replace(folder), pattern)
		}
		switch info, err := os.Stat(path); {
		case err == nil && info.IsDir():
			return dataFiles(path)
		case err == nil:
			return []string{path}, nil
		case errors.Is(err, fs.ErrPermission):
			return nil, openError(path, err)
		case !isGlob:
			continue
		}
		files, _ := filepath.Glob(glob) // a malformed glob is the name of a missing file
		files = slices.DeleteFunc(files, func(file string) bool {
			info, err := os.Stat(file)
			return err == nil && info.IsDir() || isHidden(file) && !isHidden(pattern)
		})
		if len(files) > 0 {
			slices.Sort(files)
			return files, nil
		}
	}
	if strings.Contains(written, "://") {
		return nil, problem.Try(problem.New("%s is a URL, not a file", written), "download it, or pipe it into LOAD STDIN")
	}
	if strings.ContainsAny(written, "*?") {
		return nil, problem.New("%w %s", errNoMatch, written)
	}
	return nil, missingError(written)
}

var globEscaper = strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]")

func isHidden(path string) bool { return strings.HasPrefix(filepath.Base(path), ".") }

func directoryError(path string) error {
	return problem.Try(problem.New("%s is a directory, not a file", path), "name its files with a glob, such as '%s'", filepath.Join(path, "*.csv"))
}

// missingError suggests a file of a similar name, but does not list the folder.
func missingError(path string) error {
	err := problem.New("%w: %s", errNoFile, path)
	folder, name := filepath.Split(path)
	entries, _ := os.ReadDir(filepath.Clean(folder))
	var siblings []string
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), name+".") {
			return problem.Try(err, "did you mean %s?", entry.Name())
		}
		siblings = append(siblings, entry.Name())
	}
	if problem.Suggest(err, name, siblings); !strings.HasSuffix(err.Remedy, "?") {
		err.Remedy = ""
	}
	return err
}

func openError(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return missingError(path)
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return problem.New("cannot read %s: %w", path, err)
}
