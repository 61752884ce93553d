package engine

import (
	"unicode/utf8"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/expr"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// interner gives the vertices in a query's rows their ids in a stream.
type interner struct {
	dict *names.Dict

	// Once many rows have come from one other stream, ids remembers its vertices, each plus one.
	from  *names.Dict
	seen  int
	ids   []uint32
	epoch uint64
}

func (n *interner) id(column *batch.Column, row int) (uint32, error) {
	if column.Kind == batch.Vertices && !column.IsNull(row) {
		return n.translate(column.Names, column.IDs[row]), nil
	}
	var name string
	if column.Kind == batch.Fields && !column.IsNull(row) {
		name = column.Texts[row]
	} else if cell := column.Cell(row); cell == nil {
		return 0, problem.Try(problem.New("a vertex cannot be NULL"), "leave out such rows with WHERE ... IS NOT NULL")
	} else if spelled, ok := expr.NameOf(nil, cell); ok {
		name = spelled
	} else {
		return 0, problem.Try(problem.New("%s is not the name of a vertex", expr.Describe(cell)), "convert it with CAST(x AS TEXT)")
	}
	if name == "" || len(name) > names.MaxLength || !utf8.ValidString(name) {
		return 0, problem.Try(problem.New("a vertex's name must be UTF-8 of 1 to %s bytes", value.Count(names.MaxLength)), "leave out such rows with WHERE")
	}
	return n.dict.Intern(name), nil
}

func (n *interner) translate(from *names.Dict, id uint32) uint32 {
	if n.from == nil {
		n.from = from
	}
	if n.seen++; from != n.from || n.seen < from.Len()/64 {
		return n.dict.Intern(from.Name(id))
	}
	if n.ids == nil {
		n.ids, n.epoch = make([]uint32, from.Len()), n.dict.Epoch()
	} else if n.epoch != n.dict.Epoch() { // a window has forgotten names
		clear(n.ids)
		n.epoch = n.dict.Epoch()
	}
	if n.ids[id] == 0 {
		n.ids[id] = n.dict.Intern(from.Name(id)) + 1
	}
	return n.ids[id] - 1
}
