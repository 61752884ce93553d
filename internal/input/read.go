// Package input reads graph files and feeds into batches of updates.
//
// A file goes through the packages source, text, formats, columns and updates.
// A sample of its first rows decides the layout. Chunks are then parsed in
// parallel, and committed in order on the caller's goroutine, which alone adds
// names to the dictionary.
package input

import (
	"context"
	"io"

	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/source"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// Request says what to read.
type Request struct {
	Files   []string
	Stdin   io.Reader // read when Files is empty
	Options options.Options
	Names   *names.Dict
	Threads int
	// Progress, if set, is called after each batch with the file's bytes read and
	// in all (0 when that is not known), and the rows read from all files.
	Progress func(file string, read, total, rows int64)
}

// Read passes every update of the files to apply, in order and on the calling
// goroutine. Batches and ids do not depend on the number of threads. apply may
// change a batch but not keep it, and may compact the dictionary before it returns.
// After an error, undoing what was applied is the caller's business.
func Read(ctx context.Context, request Request, apply func(*update.Batch) error) (Report, error) {
	l := &load{Request: request, apply: apply, oldNames: request.Names.Len()}
	if len(l.Files) == 0 {
		l.Files = []string{""}
	}
	for _, path := range l.Files {
		if err := l.readFile(ctx, path); err != nil {
			return l.report, err
		}
	}
	err := l.finish()
	return l.report, err
}

func (l *load) readFile(ctx context.Context, path string) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	in, err := source.Open(ctx, path, l.Stdin)
	if err != nil {
		return err
	}
	defer in.Close()
	f, err := l.begin(in, false)
	if err != nil {
		return err
	}
	defer f.content.Close()
	if err := f.runPipeline(ctx, stop); err != nil {
		return err
	}
	return f.finish(ctx)
}
