package output

import (
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// edgeColumns says how the formats of graphs read a row: as an edge, or as a path.
type edgeColumns struct{ src, dst, weight int } // weight is -1 if there is none

func edgeColumnsOf(columns []string) edgeColumns {
	e := edgeColumns{slices.Index(columns, "src"), slices.Index(columns, "dst"), slices.Index(columns, "weight")}
	if e.src < 0 || e.dst < 0 {
		e.src, e.dst = 0, 1
	}
	return e
}

// route returns the vertices that a row joins. An edge with a NULL end, as from a LEFT JOIN, is its other end alone.
func (e edgeColumns) route(cells []any) (route value.Path, err error) {
	if len(cells) >= 2 && isName(cells[e.src]) && isName(cells[e.dst]) {
		return value.Path{value.Text(cells[e.src]), value.Text(cells[e.dst])}, nil
	}
	for _, cell := range cells {
		if path, ok := cell.(value.Path); ok {
			return path, nil
		}
	}
	switch {
	case len(cells) == 1 && cells[0] == nil: // no path
		return nil, nil
	case len(cells) >= 2 && isName(cells[e.src]) && cells[e.dst] == nil:
		return value.Path{value.Text(cells[e.src])}, nil
	}
	return nil, problem.Try(problem.New("this format draws edges, and these rows are not edges"),
		"select src and dst from a table such as g.edges, or a path(u, v)")
}

func isName(cell any) bool {
	switch cell.(type) {
	case value.Vertex, value.Field, string:
		return true
	}
	return false
}
