package meter

import (
	"context"
	"testing"
)

func TestSlowWorkIsReportedWithItsSteps(t *testing.T) {
	heard := make(chan [2]int64, 100)
	ctx := With(t.Context(), func(name string, done, total int64) {
		if name == "counting" && done > 0 {
			heard <- [2]int64{done, total}
		}
	})
	Run(ctx, "counting", func(ctx context.Context) {
		Start(ctx, 10).Add(3)
		if got := <-heard; got != [2]int64{3, 10} {
			t.Errorf("heard %v", got)
		}
	})
}

func TestAPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "broken" {
			t.Errorf("recovered %v", cause)
		}
	}()
	Run(With(t.Context(), func(string, int64, int64) {}), "", func(context.Context) { panic("broken") })
}
