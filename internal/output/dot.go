package output

import (
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// dot writes an undirected graph for Graphviz. Each row is an edge, or a path.
type dot struct {
	sink
	src, dst, weight int // columns; weight is -1 if there is none
}

func newDOT(s sink, columns []string) *dot {
	d := &dot{s, slices.Index(columns, "src"), slices.Index(columns, "dst"), slices.Index(columns, "weight")}
	if d.src < 0 || d.dst < 0 {
		d.src, d.dst = 0, 1
	}
	d.add("graph {\n")
	return d
}

func (d *dot) Row(cells []any) error {
	route, ok := d.route(cells)
	if !ok {
		return problem.Try(problem.New("the dot format draws edges, and these rows are not edges"),
			"select src and dst from a table such as g.edges, or a path(u, v)")
	}
	if len(route) == 0 {
		return nil
	}
	for i, name := range route {
		d.add([]string{"  ", " -- "}[min(i, 1)], quoteDOT(name))
	}
	if d.weight >= 0 && cells[d.weight] != nil {
		// A label, because the layout programs take only whole positive numbers as weights.
		if weight := value.Text(cells[d.weight]); weight != "1" {
			d.add(" [label=", quoteDOT(weight), "]")
		}
	}
	d.add(";\n")
	return d.endRow()
}

// route returns the vertices that a row joins.
func (d *dot) route(cells []any) (value.Path, bool) {
	if len(cells) >= 2 && isName(cells[d.src]) && isName(cells[d.dst]) {
		return value.Path{value.Text(cells[d.src]), value.Text(cells[d.dst])}, true
	}
	for _, cell := range cells {
		if path, ok := cell.(value.Path); ok {
			return path, true
		}
	}
	return nil, len(cells) == 1 && cells[0] == nil // no path
}

func isName(cell any) bool {
	switch cell.(type) {
	case value.Vertex, string:
		return true
	}
	return false
}

func (d *dot) Close() error {
	d.add("}\n")
	return d.flush()
}

// quoteDOT keeps different names different, and leaves Graphviz no escape or entity to expand.
func quoteDOT(name string) string {
	name = Safe(strings.ReplaceAll(name, `\`, `\\`))
	return `"` + strings.ReplaceAll(strings.ReplaceAll(name, "&", "&amp;"), `"`, `\"`) + `"`
}
