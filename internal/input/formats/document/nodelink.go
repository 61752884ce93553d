package document

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
)

// nodeLink reads a JSON document with a list of nodes and one of links, as networkx, D3,
// Cytoscape.js, graphology, vis and the JSON Graph Format have them.
type nodeLink struct {
	out               *updates.Writer
	nodes             *nodes
	decoder           *json.Decoder
	in                text.Rationed
	read              int64
	lineEnds          []int64  // of the text that has been read and not decoded
	ids               []string // of the nodes, in order, since a link may give their places
	textIDs           bool     // every id is a string
	inString, escaped bool
	inNaN             int
	lists             int // of links
}

var (
	nodeKeys  = []string{"nodes", "vertices"}
	linkKeys  = []string{"links", "edges"}
	innerKeys = []string{"graph", "graphs", "elements", "data"}
)

// LooksLikeNodeLink reports whether a sample is one object that has a list of nodes or of links.
func LooksLikeNodeLink(sample []byte) (found bool) {
	decoder := json.NewDecoder(bytes.NewReader(sample))
	if first, _ := decoder.Token(); first != json.Delim('{') {
		return false
	}
	for decoder.More() {
		token, _ := decoder.Token()
		key, _ := token.(string)
		rest := bytes.TrimLeft(sample[decoder.InputOffset():], " \t\r\n:")
		nests := len(rest) > 0 && (rest[0] == '[' || rest[0] == '{')
		if !nests && slices.Contains([]string{"src", "source", "from"}, key) {
			return false
		}
		var member json.RawMessage
		err := decoder.Decode(&member)
		if err == nil {
			rest = member
		}
		found = found || nests && (slices.Contains(nodeKeys, key) || slices.Contains(linkKeys, key) || key == "elements" ||
			slices.Contains(innerKeys, key) && (bytes.Contains(rest, []byte(`"nodes"`)) || bytes.Contains(rest, []byte(`"edges"`))))
		if err != nil {
			return found
		}
	}
	return found && len(bytes.TrimSpace(sample[decoder.InputOffset():])) <= len("}")
}

// NodeLink names a vertex by its id. A node without one is known by its place, and named by its name.
func NodeLink(in io.Reader, out *updates.Writer) error {
	n := &nodeLink{out: out, nodes: newNodes(out), textIDs: true}
	n.in.In, out.Line = in, 1
	n.decoder = json.NewDecoder(n)
	err := n.walk("graph", 0)
	if err == nil && n.decoder.More() {
		err = problem.New("there is more after the end of the document")
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok && strings.Contains(syntax.Error(), "depth") {
		return text.ErrDeep
	} else if ok {
		return problem.New("this is not valid JSON: %v", syntax)
	}
	switch {
	case err == io.EOF || err == io.ErrUnexpectedEOF:
		return text.ErrEnds
	case err == nil && n.lists == 0:
		return problem.Try(problem.New("the document has no list of links or edges"), "save it in node-link form")
	}
	n.nodes.finish()
	return err
}

func (n *nodeLink) Read(p []byte) (int, error) {
	size, err := n.in.Read(p)
	for i, b := range p[:size] {
		p[i] = n.withoutNaN(b)
		if b == '\n' && len(n.lineEnds) < text.SampleSize {
			n.lineEnds = append(n.lineEnds, n.read+int64(i))
		} else if b == '\n' {
			n.out.Line++
		}
	}
	n.read += int64(size)
	return size, err
}

// withoutNaN turns the NaN that Python writes into an empty string of the same length.
func (n *nodeLink) withoutNaN(b byte) byte {
	switch {
	case n.escaped:
		n.escaped = false
	case n.inString:
		n.inString, n.escaped = b != '"', b == '\\'
	case b == "NaN"[n.inNaN]:
		b, n.inNaN = `"" `[n.inNaN], (n.inNaN+1)%3
	default:
		n.inString, n.inNaN = b == '"', 0
	}
	return b
}

func (n *nodeLink) step() {
	for len(n.lineEnds) > 0 && n.lineEnds[0] < n.decoder.InputOffset() {
		n.lineEnds = n.lineEnds[1:]
		n.out.Line++
	}
	n.in.Renew()
}

// walk reads the value of a key. It looks for lists only under the keys that can hold a graph.
func (n *nodeLink) walk(key string, depth int) error {
	n.step()
	token, err := n.decoder.Token()
	opener, nests := token.(json.Delim)
	if !nests {
		return err
	}
	if depth > text.MaxDepth {
		return text.ErrDeep
	}
	isList := slices.Contains(nodeKeys, key) || slices.Contains(linkKeys, key) || key == "elements" && opener == '['
	if isList && !slices.Contains(nodeKeys, key) {
		n.lists++
	}
	for err == nil && n.decoder.More() {
		name := ""
		if opener == '{' {
			if token, err = n.decoder.Token(); err != nil {
				break
			}
			name, _ = token.(string)
		}
		switch {
		case isList:
			err = n.item(key, name)
		case !slices.Contains(innerKeys, key):
			err = n.walk("", depth+1)
		case opener == '[':
			err = n.walk(key, depth+1)
		default:
			err = n.walk(name, depth+1)
		}
	}
	if err == nil {
		_, err = n.decoder.Token()
	}
	return err
}
