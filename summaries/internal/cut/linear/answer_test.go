package linear

import (
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries/internal/cell"
)

// cramped sketches g with tables that are too narrow for k.
func cramped(t *testing.T, g graphtest.Graph, k, width, seed int) summary.Answer {
	s := &Sketch{env: summary.Env{Names: graphtest.Names(g.N, uint64(seed))}, k: k, shape: shape{width: width}}
	s.Apply(graphtest.Batch(g.Inserts()))
	a, err := s.Answer(t.Context(), summary.Question{Topic: summary.MinCut})
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func TestAFailureToDecodeIsReportedWithBounds(t *testing.T) {
	for seed := range 5 {
		a := cramped(t, graphtest.Clique(100), 200, 4, seed)
		if !a.Unsettled || a.Value != nil || a.Guarantee != summary.Bounded || len(a.Warnings) != 1 ||
			!strings.Contains(a.Warnings[0], "failed to decode") || a.Lower.(int64) < 1 || a.Upper != int64(99) {
			t.Errorf("seed %d: %+v", seed, a)
		}
	}
}

func TestAStalledTableIsRetriedWithLargerClasses(t *testing.T) {
	a := cramped(t, graphtest.Clique(200), 130, 14, 1)
	if a.Unsettled || a.Lower.(int64) > 199 || a.Upper != int64(199) || strings.Contains(a.Note, "130") {
		t.Errorf("%+v", a)
	}
}

func TestPackedCellsAddLikeCells(t *testing.T) {
	lanes := []uint32{0, 1, 2, cell.Prime / 2, cell.Prime/2 + 1, cell.Prime - 2, cell.Prime - 1}
	for _, x := range lanes {
		for _, y := range lanes {
			a, b := cell.Cell{x, y, x, x}, cell.Cell{y, x, x, y}
			got := pack(a)
			if got.add(pack(b)); got.unpack() != a.Plus(b) {
				t.Errorf("%v + %v = %v", a, b, got.unpack())
			}
		}
	}
}
