package sketch

import (
	"slices"
	"sync"
)

// background drains shards on other threads while later batches are read and dealt, so that no
// thread waits at the end of a batch. Whatever reads or changes a shard otherwise calls finish first.
// Only the time of a drain depends on the threads, and never what it is given.
type background struct {
	mu      sync.Mutex
	done    sync.Cond // a job has ended
	jobs    []job
	records int       // in the jobs that have not ended
	running int       // goroutines
	idle    []*worker // of those that have ended
	scratch int       // bytes of all its workers, as of their last jobs
	failure any       // a panic, to be raised in the stream's own goroutine

	active bool // a job may be unfinished; only the stream's goroutine uses this
}

type job struct {
	sketch  *incidence // a copy, as the stream may gain vertices meanwhile
	shard   int
	records int
}

// start queues a shard's buckets, and has them drained if a thread is free.
func (s *incidence) start(frozen *incidence, shard int) {
	q, sh, records := s.background, s.shards[shard], s.backlog(shard)
	s.helpWhile(func() bool { return sh.queued })
	s.collect(shard)
	q.mu.Lock()
	defer q.mu.Unlock()
	q.jobs, q.records, sh.queued, q.active = append(q.jobs, job{frozen, shard, records}), q.records+records, true, true
	if q.running < s.threads-1 {
		if len(q.idle) == 0 {
			q.idle = append(q.idle, &worker{pageCache: pageCache{pool: s.pool}})
		}
		go q.serve(q.idle[len(q.idle)-1])
		q.idle, q.running = q.idle[:len(q.idle)-1], q.running+1
	}
}

func (q *background) serve(w *worker) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for len(q.jobs) > 0 {
		before := w.bytes()
		q.run(w)
		q.scratch += w.bytes() - before
	}
	q.idle, q.running = append(q.idle, w), q.running-1
}

// run takes the oldest job, and lets go of the lock while it works.
func (q *background) run(w *worker) {
	j := q.jobs[0]
	q.jobs = slices.Delete(q.jobs, 0, 1)
	q.mu.Unlock()
	defer func() {
		q.mu.Lock()
		if cause := recover(); cause != nil {
			q.failure = cause
		}
		q.records, j.sketch.shards[j.shard].queued = q.records-j.records, false
		q.done.Broadcast()
	}()
	j.sketch.drainLots(w, j.shard, false)
}

// helpWhile takes jobs, or waits for them, for as long as a condition holds under the lock.
func (s *incidence) helpWhile(busy func() bool) {
	q := s.background
	q.mu.Lock()
	defer q.mu.Unlock()
	for busy() {
		if len(q.jobs) > 0 {
			q.run(s.workers[0])
		} else {
			q.done.Wait()
		}
	}
	if q.failure != nil {
		panic(q.failure)
	}
}

// finish waits until no shard is being drained.
func (s *incidence) finish() {
	if q := s.background; q.active {
		s.helpWhile(func() bool { return q.records > 0 })
		q.active = false
	}
}

func (q *background) bytes() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.scratch
}
