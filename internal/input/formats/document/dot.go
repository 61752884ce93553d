package document

import (
	"io"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// maxProduct is the most edges that one -- between two subgraphs may stand for.
const maxProduct = 1 << 22

// dot parses Graphviz's language by recursive descent. Gonum's parser would hold the whole file, at any depth.
type dot struct {
	dotLexer
	strict   map[[2]string]bool // the edges so far of a graph that allows no repeats
	directed bool
	labelled bool // a number in a label was offered as a weight
}

// DOT names a vertex by its id.
func DOT(in io.Reader, out *updates.Writer) error {
	d := &dot{dotLexer: dotLexer{lexer: newLexer(in, out)}}
	d.advance()
	for graphs := 0; d.err == nil && (d.kind != end || graphs == 0); {
		countGraph(out, &graphs)
		if d.strict = nil; d.acceptWord("strict") {
			d.strict = map[[2]string]bool{}
		}
		if d.directed = d.acceptWord("digraph"); !d.directed && !d.acceptWord("graph") {
			d.unexpected("graph or digraph")
		}
		d.accept(identifier)
		d.block(nil, 0)
		d.accept(';')
	}
	if d.labelled {
		out.Notices = append(out.Notices, "the label of an edge without a weight was read as its weight; weight='' reads none")
	}
	return d.err
}

// block reads { statements }, and returns the nodes in it if it is a subgraph.
func (d *dot) block(defaults [][2]string, depth int) (members []string) {
	if depth > text.MaxDepth {
		d.fail(text.ErrDeep)
	}
	seen := map[string]bool{}
	for d.expect('{'); d.err == nil && !d.accept('}'); {
		switch {
		case d.accept(';') || d.accept(','):
		case d.acceptWord("edge"):
			defaults = d.attributes(slices.Clone(defaults))
		case d.acceptWord("node") || d.acceptWord("graph"):
			d.attributes(nil)
		default:
			for _, group := range d.statement(defaults, depth) {
				for _, name := range group {
					if depth > 0 && !seen[name] {
						seen[name], members = true, append(members, name)
					}
				}
			}
		}
	}
	return members
}

// statement reads a node, a subgraph, a chain of edges or a setting, and returns the groups of nodes in it.
func (d *dot) statement(defaults [][2]string, depth int) (chain [][]string) {
	for more := true; more && d.err == nil; more = d.accept(arrow) {
		if d.kind == '{' || d.acceptWord("subgraph") {
			if d.accept(identifier); d.kind != '{' {
				d.fail(problem.Try(problem.New("a subgraph is used by its name alone"), "write its nodes in braces"))
			}
			chain = append(chain, d.block(defaults, depth+1))
			continue
		}
		group := []string{d.node()}
		if chain == nil && d.accept('=') {
			d.identifier()
			return nil
		}
		for d.accept(',') && d.kind == identifier {
			group = append(group, d.node())
		}
		chain = append(chain, group)
	}
	attributes := d.attributes(slices.Clone(defaults))
	for i := 0; i < len(chain) && d.err == nil; i++ {
		if len(chain) == 1 || slices.ContainsFunc(chain[max(i-1, 0):min(i+2, len(chain))], func(group []string) bool { return group == nil }) {
			for _, name := range chain[i] {
				d.out.Vertex([]byte(name))
			}
		}
		if i > 0 {
			d.join(chain[i-1], chain[i], attributes)
		}
	}
	return chain
}

// node passes over a port and a compass point.
func (d *dot) node() string {
	name := d.identifier()
	for d.accept(':') {
		d.identifier()
	}
	return name
}

// attributes reads any number of [name=value, ...] into a list, where they replace those of the same name.
func (d *dot) attributes(list [][2]string) [][2]string {
	const most = 256
	for d.accept('[') {
		for d.err == nil && !d.accept(']') {
			if d.accept(',') || d.accept(';') {
				continue
			}
			given := [2]string{d.identifier(), "true"}
			if d.accept('=') {
				given[1] = d.identifier()
			}
			list = append(slices.DeleteFunc(list, func(earlier [2]string) bool { return earlier[0] == given[0] }), given)
			if len(list) > most {
				d.fail(problem.New("there are more attributes than the limit of %d", most))
			}
		}
	}
	return list
}

func (d *dot) join(sources, targets []string, attributes [][2]string) {
	if len(sources)*len(targets) > maxProduct {
		d.fail(problem.New("this stands for more edges than the limit of %s", value.Count(maxProduct)))
		return
	}
	weighted := slices.ContainsFunc(attributes, func(given [2]string) bool { return given[0] == "weight" })
	for _, src := range sources {
		for _, dst := range targets {
			if d.strict != nil {
				if d.strict[[2]string{src, dst}] || !d.directed && d.strict[[2]string{dst, src}] {
					continue
				}
				d.strict[[2]string{src, dst}] = true
			}
			for _, given := range attributes {
				d.out.Attribute(given[0], []byte(given[1]))
				if given[0] == "label" && !weighted && d.out.Wants("weight") && text.IsNumber(given[1]) { // as COPY writes weights
					d.out.Attribute("value", []byte(given[1]))
					d.labelled = true
				}
			}
			d.out.Edge([]byte(src), []byte(dst))
		}
	}
}
