package engine_test

import (
	"fmt"
	"slices"

	"github.com/edgewise/edgewise/internal/sql/value"
)

func init() {
	modelSteps = append(modelSteps, (*model).deleteWhere, (*model).deleteVertex, (*model).insertSelect)
}

// refusedUnknown is how a stream that does not hold its edges turns down a statement that needs them.
const refusedUnknown = "needs to know the edges"

func (m *model) deleteWhere() {
	// Where only a window holds the copies, those that have left it stay.
	if m.onlyWindows() {
		return
	}
	v, most, all := pick(m, m.names...), float64(1+m.rng.IntN(m.heaviest)), pick(m, "", " ALL")
	if !m.try(fmt.Sprintf("DELETE%s FROM g WHERE weight <= %v AND %s IN (src, dst)", all, most, value.Quote(v)), refusedUnknown) {
		return
	}
	taken := map[string]bool{}
	for i, c := range slices.Backward(m.g.copies) {
		if other := map[bool]string{true: c.v, false: c.u}[c.u == v]; !c.deleted && c.weight <= most && c.joins(v, other) && (all != "" || !taken[other]) {
			m.g.copies[i].deleted, taken[other] = true, true
		}
	}
}

func (m *model) deleteVertex() {
	v := pick(m, m.names...)
	if !m.try("DELETE VERTEX "+pick(m, value.Quote(v), "(SELECT "+value.Quote(v)+")")+" FROM g", refusedUnknown) {
		return
	}
	m.g.vertices = slices.DeleteFunc(m.g.vertices, func(other string) bool { return other == v })
	for i, c := range m.g.copies {
		m.g.copies[i].deleted = c.deleted || c.u == v || c.v == v
	}
}

// insertSelect takes rows from a file, and asks g itself about each as it goes.
func (m *model) insertSelect() {
	copies, text := []modelCopy{m.newCopy(), m.newCopy(), m.newCopy()}, "a,b,w,t\n"
	for _, c := range copies {
		text += fmt.Sprintf("%s,%s,%v,%d\n", c.u, c.v, c.weight, c.second)
		m.g.insert(c)
	}
	m.try("INSERT INTO g SELECT * FROM " + m.path(".csv", text) + " (header=true) WHERE coalesce(g.vertices, 0) >= 0")
}
