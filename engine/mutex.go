package engine

import (
	"context"
	"sync/atomic"
)

// mutex is a lock that a context can give up on, and whose holder can tell that others are waiting.
type mutex struct {
	held      chan struct{}
	waiting   atomic.Int32
	published atomic.Pointer[publication] // by the holder
}

func newMutex() *mutex { return &mutex{held: make(chan struct{}, 1)} }

func (m *mutex) Lock() { m.take(context.Background()) }

func (m *mutex) Unlock() {
	if p := m.published.Load(); p != nil {
		m.published.Store(nil)
		close(p.ended)
	}
	<-m.held
}

func (m *mutex) take(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	select {
	case m.held <- struct{}{}:
		return nil
	default:
	}
	m.waiting.Add(1)
	defer m.waiting.Add(-1)
	select {
	case m.held <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
