package document

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
)

// attributes holds what an XML format declares about the attributes of its edges.
type attributes struct {
	names    map[string]string // by id
	defaults [][2]string       // name and value
	last     string            // the name declared last, if it is of edges
}

func (a *attributes) declare(id, name string, ofEdges bool) {
	if a.last = ""; ofEdges {
		a.last = cmp.Or(name, id)
		a.names[id] = a.last
	}
}

func (a *attributes) setDefault(cell []byte) {
	const most = 1024
	if a.last != "" && len(a.defaults) < most {
		a.defaults = append(a.defaults, [2]string{a.last, string(cell)})
	}
}

func (a *attributes) startEdge(out *updates.Writer) {
	for _, given := range a.defaults {
		out.Attribute(given[0], []byte(given[1]))
	}
}

// readXML checks the name of the root, and visits the tags.
func readXML(in io.Reader, out *updates.Writer, root string, visit func(*text.XML, text.Tag) error) error {
	x, rooted := text.NewXML(in), false
	err := x.Each(func(tag text.Tag) error {
		if out.Line = x.Line(); !rooted && !strings.EqualFold(tag.Name, root) {
			return problem.New("the document is a <%s>, not a <%s>", text.Shown(tag.Name), root)
		}
		rooted = true
		return visit(x, tag)
	})
	if out.Line = x.Line(); err == nil && !rooted {
		return problem.New("there is no <%s> in it", root)
	}
	return err
}

// serial matches the ids that igraph makes up, which keeps a vertex's own name in an attribute.
var serial = text.Pattern(`^n\d+$`)

// GraphML names a vertex by its id. Nested graphs are part of the whole.
func GraphML(in io.Reader, out *updates.Writer) error {
	all, declared := newNodes(out), attributes{names: map[string]string{}}
	var node, label, nameKey, key, src, dst string
	var graphs int
	endNode := func() (err error) {
		if node != "" {
			err, node, label = all.declare(node, label), "", ""
		}
		return err
	}
	err := readXML(in, out, "graphml", func(x *text.XML, tag text.Tag) error {
		switch parent := x.Parent(); {
		case slices.Contains(x.Path[:len(x.Path)-1], "data"): // a drawing program's own elements
		case tag.Name == "key" && tag.Opens:
			kind := tag.Get("for")
			declared.declare(tag.Get("id"), tag.Get("attr.name"), kind == "edge" || kind == "all" || kind == "")
			if kind == "node" && tag.Get("attr.name") == "name" && strings.HasPrefix(tag.Get("id"), "v_") {
				nameKey = tag.Get("id")
			}
		case tag.Name == "default" && !tag.Opens:
			declared.setDefault(x.Text)
		case tag.Name == "graph" && tag.Opens:
			if parent == "edge" {
				return problem.New("a graph inside an edge cannot be read")
			} else if parent != "node" {
				countGraph(out, &graphs)
			}
			return endNode()
		case tag.Name == "node" && tag.Opens:
			if node = tag.Get("id"); node == "" {
				return all.declare("", "")
			}
		case tag.Name == "node":
			return endNode()
		case tag.Name == "edge" && tag.Opens:
			src, dst = tag.Get("source"), tag.Get("target")
			declared.startEdge(out)
		case tag.Name == "edge":
			return all.edge(src, dst)
		case tag.Name == "data" && tag.Opens:
			key = tag.Get("key")
		case tag.Name == "data" && parent == "edge":
			out.Attribute(cmp.Or(declared.names[key], key), x.Text)
		case tag.Name == "data" && parent == "node" && key == nameKey && serial().MatchString(node):
			label = string(x.Text)
		case tag.Name == "hyperedge":
			return problem.Try(problem.New("a hyperedge joins more than two nodes"), "write it as a node with an edge to each")
		case tag.Name == "locator":
			return problem.Try(problem.New("part of the graph is in another file, which is not fetched"), "put it in this one")
		}
		return nil
	})
	all.finish()
	return err
}

// GEXF names a vertex by its id. The start of an edge in a dynamic graph is its attribute start.
func GEXF(in io.Reader, out *updates.Writer) error {
	all, declared := newNodes(out), attributes{names: map[string]string{}}
	var class, src, dst string
	ends := false
	err := readXML(in, out, "gexf", func(x *text.XML, tag text.Tag) error {
		switch {
		case !tag.Opens && tag.Name == "default":
			declared.setDefault(x.Text)
		case !tag.Opens && tag.Name == "edge":
			return all.edge(src, dst)
		case !tag.Opens:
		case tag.Name == "attributes":
			class = tag.Get("class")
		case tag.Name == "attribute":
			declared.declare(tag.Get("id"), tag.Get("title"), class == "edge")
		case tag.Name == "node":
			return all.declare(tag.Get("id"), "")
		case tag.Name == "edge":
			src, dst, ends = tag.Get("source"), tag.Get("target"), ends || tag.Get("end") != ""
			declared.startEdge(out)
			for _, name := range []string{"weight", "label", "kind", "start", "end", "timestamp"} {
				if given := tag.Get(name); given != "" {
					out.Attribute(name, []byte(given))
				}
			}
		case tag.Name == "spell" && slices.Contains(x.Path, "edge"):
			ends = ends || tag.Get("end") != ""
		case tag.Name == "attvalue" && slices.Contains(x.Path, "edge"):
			key := cmp.Or(tag.Get("for"), tag.Get("id"))
			out.Attribute(cmp.Or(declared.names[key], key), []byte(tag.Get("value")))
		}
		return nil
	})
	if all.finish(); ends && !out.Wants("end") {
		out.Warn(`some edges end at a time, and all were inserted; WHERE "end" IS NULL keeps those that last`)
	}
	return err
}
