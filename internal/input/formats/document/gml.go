package document

import (
	"cmp"
	"html"
	"io"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
)

type gml struct {
	lexer
	nodes  *nodes
	graphs int
}

// GML names a vertex by its label, or its name, or else its id.
func GML(in io.Reader, out *updates.Writer) error {
	g := &gml{lexer: newLexer(in, out), nodes: newNodes(out)}
	if g.list("", 0, nil); g.err == nil && g.graphs == 0 {
		return problem.New("there is no graph [ ... ] in it")
	}
	g.nodes.finish()
	return g.err
}

// word reads a key, a number or a string.
func (g *gml) word() string {
	g.token = g.token[:0]
	if g.skipBlanks() == '"' {
		for g.next(); g.peek(0) != '"' && g.err == nil; {
			g.keep(g.next())
		}
		g.next()
		return entity().ReplaceAllStringFunc(string(g.token), html.UnescapeString)
	}
	for b := g.peek(0); b > ' ' && b != '[' && b != ']' && b != '"'; b = g.peek(0) {
		g.keep(g.next())
	}
	if b := g.peek(0); len(g.token) == 0 && b == end {
		g.fail(text.ErrEnds)
	} else if len(g.token) == 0 {
		g.fail(problem.New("this is not valid GML: a key or a value was expected, not %q", rune(b)))
	}
	return string(g.token)
}

// entity leaves out what a browser would take without the semicolon, as in R&copy.
var entity = text.Pattern(`&#?\w+;`)

// list reads keys and their values, as far as the closing bracket, and gives the plain ones to visit.
func (g *gml) list(name string, depth int, visit func(key, cell string)) {
	if depth > text.MaxDepth {
		g.fail(text.ErrDeep)
	}
	for g.err == nil {
		if b := g.skipBlanks(); b == end && depth == 0 || b == ']' && depth > 0 {
			g.next()
			return
		}
		key := strings.ToLower(g.word())
		if g.skipBlanks() != '[' {
			if cell := g.word(); visit != nil {
				visit(key, cell)
			}
			continue
		}
		g.next()
		if g.err == nil {
			g.out.Line = g.line
		}
		switch inGraph := name == "graph" && depth == 1; {
		case inGraph && key == "node":
			g.node()
		case inGraph && key == "edge":
			g.edge()
		case depth == 0 && key == "graph" && g.graphs > 0:
			g.fail(problem.Try(problem.New("the file holds several graphs, each with ids of its own"), "split it"))
		default:
			if depth == 0 && key == "graph" {
				g.graphs++
			}
			g.list(key, depth+1, nil)
		}
	}
}

func (g *gml) node() {
	var id, label, name string
	g.list("node", 2, func(key, cell string) {
		switch key {
		case "id":
			id = cell
		case "label":
			label = cell
		case "name":
			name = cell
		}
	})
	g.fail(g.nodes.declare(id, cmp.Or(label, name)))
}

func (g *gml) edge() {
	var src, dst string
	g.list("edge", 2, func(key, cell string) {
		switch key {
		case "source":
			src = cell
		case "target":
			dst = cell
		default:
			g.out.Attribute(key, []byte(cell))
		}
	})
	g.fail(g.nodes.edge(src, dst))
}
