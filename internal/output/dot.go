package output

import (
	"strings"
	"unicode/utf8"

	"github.com/edgewise/edgewise/internal/sql/value"
)

// dot writes an undirected graph for Graphviz. Each row is an edge, or a path.
type dot struct {
	sink
	edgeColumns
}

func newDOT(s sink, columns []string) *dot {
	d := &dot{s, edgeColumnsOf(columns)}
	d.add("graph {\n")
	return d
}

func (d *dot) Row(cells []any) error {
	route, err := d.route(cells)
	if len(route) == 0 {
		return err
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

func (d *dot) Close() error {
	d.add("}\n")
	return d.flush()
}

// quoteDOT keeps different names different, and leaves Graphviz no escape or entity of the
// name's own to expand. Graphviz takes a name that starts with % for one that it made up, and
// reads no string of over 16,384 bytes, but joins pieces.
func quoteDOT(name string) string {
	const most = 2000 // bytes, each of which may become five
	piece, rest := name, ""
	if len(name) > most {
		end := most
		for end > most-utf8.UTFMax && !utf8.RuneStart(name[end]) {
			end--
		}
		piece, rest = name[:end], " + "+quoteDOT(name[end:])
	}
	piece = strings.ReplaceAll(Safe(strings.ReplaceAll(piece, `\`, `\\`)), "&", "&amp;")
	if after, ok := strings.CutPrefix(piece, "%"); ok {
		piece = "&#37;" + after
	}
	return `"` + strings.ReplaceAll(piece, `"`, `\"`) + `"` + rest
}
