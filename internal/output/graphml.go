package output

import (
	"cmp"
	"encoding/xml"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// graphML writes an undirected graph. Each row is an edge, with its other columns as attributes, or a path.
type graphML struct {
	sink
	ends    edgeColumns
	columns []string
	started bool
	seen    map[string]bool // a node is declared once, before its first edge
}

func newGraphML(s sink, columns []string) Writer {
	return &graphML{sink: s, ends: edgeColumnsOf(columns), columns: columns, seen: map[string]bool{}}
}

var graphMLTypes = map[value.Type]string{value.BoolType: "boolean", value.IntType: "long", value.FloatType: "double"}

// start declares the attributes. A type that is not known beforehand is taken from the first row.
func (g *graphML) start(first []any) {
	g.started = true
	g.add(xml.Header, `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">`, "\n")
	for i, name := range g.columns {
		if i == g.ends.src || i == g.ends.dst {
			continue
		}
		kind := g.typeOf(i)
		if kind == value.AnyType && first != nil {
			if kind = value.TypeOf(first[i]); kind == value.IntType {
				kind = value.FloatType
			}
		}
		if i == g.ends.weight && graphMLTypes[kind] == "" && (first == nil || first[i] == nil || value.Field(value.Text(first[i])).Number() != nil) {
			kind = value.FloatType
		}
		g.add(`  <key id="d`, strconv.Itoa(i), `" for="edge" attr.name="`, escapeXML(name), `" attr.type="`, cmp.Or(graphMLTypes[kind], "string"), "\"/>\n")
	}
	g.add(`  <graph edgedefault="undirected">`, "\n")
}

func (g *graphML) Row(cells []any) error {
	route, err := g.ends.route(cells)
	if err != nil {
		return err
	}
	if !g.started {
		g.start(cells)
	}
	for _, name := range route {
		if strings.ContainsFunc(name, isNotXML) {
			return problem.Try(problem.New("the name %s has a control code, which XML cannot hold", problem.Excerpt(name, 60)), "write CSV or Parquet")
		}
		if !g.seen[name] {
			g.seen[strings.Clone(name)] = true
			g.add(`    <node id="`, escapeXML(name), "\"/>\n")
		}
	}
	for i := 1; i < len(route); i++ {
		g.add(`    <edge source="`, escapeXML(route[i-1]), `" target="`, escapeXML(route[i]), `">`)
		for at, cell := range cells {
			if at != g.ends.src && at != g.ends.dst && cell != nil {
				g.add(`<data key="d`, strconv.Itoa(at), `">`, escapeXML(value.Text(cell)), "</data>")
			}
		}
		g.add("</edge>\n")
	}
	return g.endRow()
}

func (g *graphML) Close() error {
	if !g.started {
		g.start(nil)
	}
	g.add("  </graph>\n</graphml>\n")
	return g.flush()
}

func isNotXML(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xfffe || r == 0xffff
}

func escapeXML(text string) string {
	var escaped strings.Builder
	xml.EscapeText(&escaped, []byte(text))
	return escaped.String()
}

// typeOf returns what is known of a column before its rows come.
func (o *Options) typeOf(column int) value.Type {
	if column < len(o.Types) {
		return o.Types[column]
	}
	return value.AnyType
}
