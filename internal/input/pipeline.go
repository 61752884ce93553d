package input

import (
	"context"
	"sync"
)

// mostWorkers bounds the buffers in use. More could not be kept busy by one goroutine that applies.
const mostWorkers = 16

// pipeline parses a file's chunks on several goroutines and commits them in order.
type pipeline struct {
	*file
	free    chan *chunk
	ordered chan *chunk // filled, and parsed or soon to be; closed after the last

	reading sync.Mutex
	ended   bool
}

// runPipeline returns only when its workers have. If it fails, it calls interrupt to end a blocked read.
func (f *file) runPipeline(ctx context.Context, interrupt func()) error {
	threads := min(max(f.Threads, 1), mostWorkers)
	// The caller parses too when it has nothing to apply, unless a read could keep it waiting.
	helps, workers, buffers := true, threads-1, threads+2
	if threads == 1 || f.splitter.ended {
		workers, buffers = 0, 1
	} else if f.source.size == 0 {
		helps, workers = false, threads
	}
	p := &pipeline{file: f, free: make(chan *chunk, buffers), ordered: make(chan *chunk, buffers)}
	for i := range buffers {
		if i == len(f.chunks) {
			f.chunks = append(f.chunks, &chunk{parsed: make(chan any, 1)})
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
		panicked, err := await(ctx, p, c.parsed, helps)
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
		select {
		case c := <-p.free:
			if !p.process(c) {
				return
			}
		case <-ctx.Done():
			return
		}
	}
}

// process fills and parses a chunk, and reports false at the end of the file.
// A panic travels with the chunk, to be raised where it can become an error.
func (p *pipeline) process(c *chunk) (more bool) {
	defer func() {
		if cause := recover(); more || cause != nil {
			c.parsed <- cause
		}
	}()
	if more = p.take(c); more {
		p.parse(c)
	}
	return more
}

func (p *pipeline) take(c *chunk) bool {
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
	p.ended = c.failure != nil
	return filled
}
