package parallel

import "testing"

func TestEachPieceRunsOnce(t *testing.T) {
	for threads := 1; threads <= 5; threads++ {
		runs, byWorker := make([]int, 1000), make([]int, threads)
		For(threads, len(runs), func(worker, i int) {
			runs[i]++
			byWorker[worker]++
		})
		for i, n := range runs {
			if n != 1 {
				t.Fatalf("%d threads ran piece %d %d times", threads, i, n)
			}
		}
	}
}

func TestAPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "piece 7" {
			t.Errorf("recovered %v", cause)
		}
	}()
	For(4, 100, func(_, i int) {
		if i == 7 {
			panic("piece 7")
		}
	})
}
