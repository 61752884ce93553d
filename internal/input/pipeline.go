package input

import (
	"context"
	"sync"

	"github.com/edgewise/edgewise/internal/input/updates"
)

// maxWorkers bounds the buffers in use. More could not be kept busy by one goroutine that applies.
const maxWorkers = 16

// pipeline parses a file's chunks on several goroutines and commits them in order.
type pipeline struct {
	*file
	free    chan *updates.Chunk
	ordered chan *updates.Chunk // filled, and parsed or soon to be; closed after the last

	reading sync.Mutex
	ended   bool
}

// runPipeline returns only when its workers have. If it fails, it calls interrupt to end a blocked read.
func (f *file) runPipeline(ctx context.Context, interrupt func()) error {
	threads := min(max(f.Threads, 1), maxWorkers)
	// The caller parses too when it has nothing to apply, unless a read could keep it waiting.
	helps, workers, buffers := true, threads-1, threads+2
	if threads == 1 || f.splitter.Ended {
		workers, buffers = 0, 1
	} else if f.source.Size == 0 {
		helps, workers = false, threads
	}
	p := &pipeline{file: f, free: make(chan *updates.Chunk, buffers), ordered: make(chan *updates.Chunk, buffers)}
	for i := range buffers {
		if i == len(f.chunks) {
			f.chunks = append(f.chunks, &updates.Chunk{Parsed: make(chan any, 1)})
		}
		p.free <- f.chunks[i]
	}
	var running sync.WaitGroup
	defer running.Wait()
	ctx, dismiss := context.WithCancel(ctx)
	defer dismiss()
	finished := false
	defer func() {
		if !finished {
			interrupt()
		}
	}()
	for range workers {
		running.Go(func() { p.work(ctx) })
	}
	for {
		c, err := await(ctx, p, p.ordered, helps)
		if c == nil {
			finished = err == nil
			return err
		}
		panicked, err := await(ctx, p, c.Parsed, helps)
		if panicked != nil {
			panic(panicked)
		}
		if err == nil {
			err = f.commit(c)
		}
		if err != nil {
			return err
		}
		p.free <- c
	}
}

// await receives from a channel. With helps, it parses chunks for as long as that would block.
func await[T any](ctx context.Context, p *pipeline, from <-chan T, helps bool) (item T, err error) {
	for ctx.Err() == nil {
		select {
		case item = <-from:
			return item, nil
		default:
		}
		if helps {
			select {
			case c := <-p.free:
				helps = p.process(c)
				continue
			default:
			}
		}
		select {
		case item = <-from:
			return item, nil
		case <-ctx.Done():
		}
	}
	return item, ctx.Err()
}

func (p *pipeline) work(ctx context.Context) {
	for {
		if c, _ := await(ctx, p, p.free, false); c == nil || !p.process(c) {
			return
		}
	}
}

// process fills and parses a chunk, and reports false at the end of the file.
// A panic travels with the chunk, to be raised where it can become an error.
func (p *pipeline) process(c *updates.Chunk) (more bool) {
	defer func() {
		if cause := recover(); more || cause != nil {
			c.Parsed <- cause
		}
	}()
	if more = p.take(c); more {
		p.parse(c)
	}
	return more
}

func (p *pipeline) take(c *updates.Chunk) bool {
	p.reading.Lock()
	defer p.reading.Unlock()
	if p.ended {
		return false
	}
	filled := true
	p.ended = true // stands if fill panics
	defer func() {
		if filled {
			p.ordered <- c
		}
		if p.ended {
			close(p.ordered)
		}
	}()
	filled = p.fill(c)
	p.ended = c.Failure != nil
	return filled
}
