// Package document reads the formats in which a file describes one whole graph. Each is parsed as a stream.
package document

import (
	"cmp"
	"maps"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// nodes maps the ids by which a document's edges refer to its nodes to the names of vertices.
type nodes struct {
	out        *updates.Writer
	names      map[string]string
	taken      map[string]bool
	undeclared map[string]bool // ids that only edges have used so far
	clash      string          // a label that two nodes have
}

func newNodes(out *updates.Writer) *nodes {
	return &nodes{out: out, names: map[string]string{}, taken: map[string]bool{}, undeclared: map[string]bool{}}
}

// declare adds a node under its label, or under its id if it has no label or an edge has used it already.
func (n *nodes) declare(id, label string) error {
	if id == "" {
		return problem.New("a node has no id")
	}
	delete(n.undeclared, id)
	if _, known := n.names[id]; !known {
		n.out.Vertex([]byte(n.christen(id, cmp.Or(label, id))))
	}
	return nil
}

func (n *nodes) christen(id, name string) string {
	for n.taken[name] {
		n.clash, name = cmp.Or(n.clash, name), name+"#"+id
	}
	n.names[id], n.taken[name] = name, true
	return name
}

func (n *nodes) name(id string) []byte {
	name, known := n.names[id]
	if !known {
		name, n.undeclared[id] = n.christen(id, id), true
	}
	return []byte(name)
}

func (n *nodes) edge(src, dst string) error {
	if src == "" || dst == "" {
		return problem.New("an edge lacks its source or its target")
	}
	n.out.Edge(n.name(src), n.name(dst))
	return nil
}

// finish raises the doubts that are left.
func (n *nodes) finish() {
	if n.clash != "" {
		n.out.Warn("several nodes are labelled %s, so the later ones have # and their id after it", text.Shown(n.clash))
	}
	if len(n.undeclared) > 0 && len(n.undeclared) < len(n.names) {
		n.out.Warn("the edges use %s that no node has, such as %s; each became a vertex",
			value.Counted(len(n.undeclared), "id"), text.Shown(slices.Min(slices.Collect(maps.Keys(n.undeclared)))))
	}
}

// countGraph is called at the start of each graph of a file.
func countGraph(out *updates.Writer, graphs *int) {
	if *graphs++; *graphs == 2 {
		out.Warn("the file holds several graphs, which were read as one; split the file to keep them apart")
	}
}
