package columnar

import (
	"io"
	"sync"

	"github.com/edgewise/edgewise/internal/input/updates"
)

// queued is how many blocks of a group may wait for their turn.
const queued = 4

// reader decodes several groups at once, and hands their blocks over in order.
type reader struct {
	*table
	wanted     []bool
	group, end int // those that have not been started
	ahead      int
	queues     []chan result // of the groups under way
	spare      spares[block]
	stop       chan struct{}
	running    sync.WaitGroup
}

// spares keeps buffers for as long as a file is read. A sync.Pool would drop them at each collection.
type spares[T any] struct {
	mutex sync.Mutex
	items []*T
}

func (s *spares[T]) take() *T {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if len(s.items) == 0 {
		return new(T)
	}
	item := s.items[len(s.items)-1]
	s.items = s.items[:len(s.items)-1]
	return item
}

func (s *spares[T]) give(item *T) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.items = append(s.items, item)
}

type result struct {
	block *block
	err   error
}

func (r *reader) fill(c *updates.Chunk) error {
	if b, ok := c.Block.(*block); ok && len(b.columns) == len(r.names) {
		r.spare.give(b)
	}
	for c.Block, c.Data = nil, c.Data[:0]; ; r.queues = r.queues[1:] {
		for ; len(r.queues) < r.ahead && r.group < r.end; r.group++ {
			r.queues = append(r.queues, r.start(r.group))
		}
		if len(r.queues) == 0 {
			return io.EOF
		}
		if next, ok := <-r.queues[0]; ok {
			if next.err == nil {
				c.Block = next.block
			}
			return next.err
		}
	}
}

func (r *reader) start(group int) chan result {
	queue := make(chan result, queued)
	send := func(next result) bool {
		select {
		case queue <- next:
			return true
		case <-r.stop:
			return false
		}
	}
	next := func() *block { return r.renew(r.spare.take()) }
	r.running.Go(func() {
		defer close(queue)
		first := r.starts[group]
		err := guard(r.format, func() error {
			return r.read(group, r.wanted, next, func(b *block) bool {
				b.first, first = first, first+int64(b.rows)
				return send(result{block: b})
			})
		})
		if err != nil {
			send(result{err: err})
		}
	})
	return queue
}

func (r *reader) close() {
	close(r.stop)
	r.running.Wait()
}
