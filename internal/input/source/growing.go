package source

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Of returns a source that reads in, which must not block.
func Of(ctx context.Context, name string, in io.Reader) *Source {
	return &Source{ctx: ctx, Name: name, in: in}
}

// Anchor returns a pattern and the folder that it starts from, which do not depend on the working
// directory. A pattern that matches nothing yet starts there.
func Anchor(pattern, dir string) (rest, folder string) {
	if rest, ok := strings.CutPrefix(pattern, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return rest, home
		}
	}
	if filepath.IsAbs(pattern) {
		return filepath.Clean(pattern), ""
	}
	folder, _ = os.Getwd()
	if here, _ := List(pattern, folder); here == nil && dir != "" {
		if there, _ := List(pattern, dir); there != nil {
			folder, _ = filepath.Abs(dir)
		}
	}
	return pattern, folder
}

// List is [Resolve] for what [Anchor] gave. It is no error that there are no files yet.
func List(pattern, folder string) ([]string, error) {
	if _, err := os.Stat(filepath.Join(folder, pattern)); errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(pattern, "*?[") {
		return nil, nil
	}
	files, err := resolve(pattern, pattern, folder)
	if errors.Is(err, errNoFiles) || errors.Is(err, errNoMatch) || errors.Is(err, errNoFile) {
		return nil, nil
	}
	return files, err
}

var (
	errNoFile  = errors.New("no such file")
	errNoMatch = errors.New("no file matches")
	errNoFiles = errors.New("no data files")
	// ErrCutShort is in the error of packed data that ends too soon.
	ErrCutShort = errors.New("truncated")
)
