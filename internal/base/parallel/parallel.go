// Package parallel runs independent pieces of work on a few goroutines.
package parallel

import (
	"sync"
	"sync/atomic"
)

// For calls do(worker, i) once for each i below n, on at most threads goroutines,
// and waits for them all. worker is below threads and picks scratch space.
// A panic in do is raised again in the caller, where it can become an error.
func For(threads, n int, do func(worker, i int)) {
	threads = min(threads, n)
	if threads <= 1 {
		for i := range n {
			do(0, i)
		}
		return
	}
	var next atomic.Int64
	var failure atomic.Pointer[any]
	work := func(worker int) {
		defer func() {
			if cause := recover(); cause != nil {
				failure.Store(&cause)
			}
		}()
		for i := next.Add(1) - 1; i < int64(n); i = next.Add(1) - 1 {
			do(worker, int(i))
		}
	}
	var others sync.WaitGroup
	for worker := 1; worker < threads; worker++ {
		others.Go(func() { work(worker) })
	}
	work(0)
	others.Wait()
	if cause := failure.Load(); cause != nil {
		panic(*cause)
	}
}

// Both calls a and b as For would: side by side, or in that order on one thread.
func Both(threads int, a, b func()) {
	For(threads, 2, func(_, task int) { [...]func(){a, b}[task]() })
}
