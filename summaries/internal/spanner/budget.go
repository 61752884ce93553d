package spanner

import (
	"math"

	"github.com/edgewise/edgewise/internal/base/codec"
)

// Effort is counted in list entries read, so it is the same on every machine.
const (
	firstEffort = 1 << 24 // lets a small graph have every search in full
	mostSpent   = firstEffort + firstEffort/16
	edgeEffort  = 24      // earned by each insertion
	dropEffort  = 64      // earned by a search that saves an edge
	mostEffort  = 1 << 12 // for one search
	minDense    = 32
)

// budget rations the searches for detours, so that their cost is constant per edge
// on average. An edge whose search is skipped or cut short is kept, which is always
// safe for the stretch.
//
// A search is never rationed if both ends have half of n^(1/t) kept edges already. So the
// edges kept for want of effort are at most that many to a vertex, and those kept
// after a full search have girth above 2t: together they are O(n^(1+1/t)).
type budget struct {
	unlimited bool
	byHubs    bool  // see spare
	t         int   // or zero, to ration every search
	spent     int64 // beyond what was earned; searches stop at firstEffort

	root, rootOf int // n^(1/t), and the n that it was worked out for
}

func (a *budget) earn(effort int64) { a.spent = max(0, a.spent-effort) }

// grant returns the effort for a search between vertices of at least the given degree,
// in a spanner that touches n vertices.
func (a *budget) grant(degree, n int) int64 {
	switch {
	case a.unlimited && degree > 0 || a.t > 0 && degree >= minDense && 2*degree >= a.denseDegree(n):
		return math.MaxInt64
	case a.spent >= firstEffort || degree == 0:
		return 0
	}
	return mostEffort
}

// denseDegree returns the least number whose t-th power reaches n. It uses no
// logarithm, whose last bit may differ between machines.
func (a *budget) denseDegree(n int) int {
	if a.t == 1 {
		return n
	}
	if n != a.rootOf {
		reaches := func(root int) bool {
			power := int64(1)
			for i := 0; i < a.t && power < int64(n); i++ {
				power *= int64(root)
			}
			return power >= int64(n)
		}
		for a.root, a.rootOf = max(minDense, a.root), n; !reaches(a.root); {
			a.root++
		}
		for a.root > minDense && reaches(a.root-1) {
			a.root--
		}
	}
	return a.root
}

// settle charges for a search.
func (a *budget) settle(spent int64, found bool) {
	if a.spent = min(a.spent+spent, mostSpent); found {
		a.earn(dropEffort)
	}
}

func (a *budget) encode(w *codec.Writer) { w.Uint(uint64(a.spent)) }

func (a *budget) decode(r *codec.Reader) { a.spent = int64(r.Below(math.MaxInt32)) }

// short reports whether the searches have cost all that was earned.
func (a *budget) short() bool { return a.spent >= firstEffort }

// spare takes note of edges that a hub settled. If edges to hubs can stand in for searches, and
// effort is short, they count against searching, which stops while the hubs settle most edges.
func (a *budget) spare(edges int) {
	if a.byHubs && a.short() {
		a.spent = min(a.spent+int64(edges)*edgeEffort, mostSpent)
	} else {
		a.earn(int64(edges) * edgeEffort)
	}
}
