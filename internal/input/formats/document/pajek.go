package document

import (
	"bytes"
	"cmp"
	"io"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
)

type pajek struct {
	out       *updates.Writer
	nodes     *nodes
	numbers   updates.Numbering
	firstMode int64 // the vertices of the first kind in a network that has two, or 0
	section   string
	declared  bool // there has been a *Vertices
	rows      int64
	entry     int64               // how far a matrix has been read
	waiting   map[[2]int64]string // a matrix's entries whose mirror image may yet come
	fields    text.Buffer
}

// Pajek names a vertex by its label, or else its number. Of a project file it reads the one network.
func Pajek(in io.Reader, out *updates.Writer) error {
	p := &pajek{out: out, nodes: newNodes(out), numbers: updates.Numbering{Bounded: true, First: 1}}
	err := out.EachLine(in, 0, p.line)
	if err == nil && !p.declared {
		err = problem.New("there is no line *Vertices in it")
	}
	if err = cmp.Or(err, p.endSection(), p.numbers.Within(p.rows)); err != nil {
		return err
	}
	for v := range p.numbers.Count[0] {
		if id := strconv.FormatInt(v+1, 10); len(p.nodes.names) > 0 {
			p.nodes.declare(id, "")
		} else {
			out.Vertex([]byte(id))
		}
	}
	p.nodes.finish()
	return nil
}

func (p *pajek) line(line []byte) error {
	if line = bytes.TrimSpace(line); len(line) == 0 || line[0] == '%' || line[0] == '#' || line[0] == 0x1a {
		return nil
	}
	if line[0] == '*' {
		return cmp.Or(p.endSection(), p.startSection(strings.Fields(strings.ToLower(string(line[1:])))))
	}
	if p.section == "other" {
		return nil
	}
	if _, err := (text.Syntax{Delimiter: text.Blanks, KeepNulls: true}).Split(&p.fields, line, 0); err != nil {
		return err
	}
	fields := p.fields.Fields
	if p.rows++; bytes.HasSuffix(fields[0], []byte(":")) && len(fields) > 1 { // the number of a relation
		fields = fields[1:]
	}
	if p.section == "matrix" {
		return p.matrixRow(fields)
	}
	u, err := p.numbers.Parse(fields[0], 0)
	switch {
	case p.section == "":
		return problem.New("a Pajek file starts with *Vertices")
	case err != nil:
		return err
	case p.section == "vertices":
		return p.nodes.declare(strconv.FormatInt(u, 10), string(append(fields, nil)[1]))
	case strings.HasSuffix(p.section, "list"):
		fields = fields[1:]
	case len(fields) < 2:
		return problem.New("the edge has one end")
	default:
		if len(fields) > 2 && len(fields[2]) > 0 && fields[2][0] < 'A' {
			p.out.Attribute("weight", fields[2]) // and not a setting such as c Red, or times in brackets
		}
		fields = fields[1:2]
	}
	for _, field := range fields {
		v, err := p.numbers.Parse(bytes.TrimPrefix(field, []byte("-")), 0)
		if err != nil {
			return err
		}
		p.edge(u, v)
	}
	return nil
}

func (p *pajek) edge(u, v int64) {
	src, dst := strconv.FormatInt(u, 10), strconv.FormatInt(v, 10)
	if len(p.nodes.names) == 0 { // nothing is labelled, so there is nothing to remember
		p.out.Edge([]byte(src), []byte(dst))
	} else {
		p.nodes.edge(src, dst)
	}
}

func (p *pajek) startSection(words []string) error {
	switch words = append(words, "", "", ""); words[0] {
	case "network":
		p.section = ""
	case "vertices":
		count, ok := text.WholeNumber([]byte(words[1]))
		switch {
		case p.section == "other": // of a partition or a vector
			return nil
		case p.declared:
			return problem.Try(problem.New("the file holds several networks"), "save the one that is wanted as a .net file")
		case !ok:
			return problem.New("*Vertices should give their number")
		}
		p.firstMode, _ = text.WholeNumber([]byte(words[2]))
		p.section, p.declared, p.numbers.Count[0], p.firstMode = words[0], true, count, min(p.firstMode, count)
		return p.numbers.Within(count)
	case "edges", "arcs", "edgeslist", "arcslist", "matrix":
		p.section, p.entry, p.waiting = words[0], 0, map[[2]int64]string{}
	case "partition", "vector", "permutation", "cluster", "hierarchy", "description":
		p.section = "other"
	default:
		return problem.New("the section *%s cannot be read", text.Shown(words[0]))
	}
	return nil
}

func (p *pajek) matrixSize() (rows, columns int64) {
	return cmp.Or(p.firstMode, p.numbers.Count[0]), p.numbers.Count[0] - p.firstMode
}

func (p *pajek) endSection() error {
	if rows, columns := p.matrixSize(); p.section == "matrix" {
		return updates.CountError(rows*columns, p.entry, "value")
	}
	return nil
}

// matrixRow takes an entry that repeats its mirror image as the same edge.
func (p *pajek) matrixRow(entries [][]byte) error {
	rows, columns := p.matrixSize()
	for _, entry := range entries {
		if p.entry == rows*columns {
			return updates.CountError(p.entry, p.entry+1, "value")
		}
		u, v := p.entry/columns+1, p.entry%columns+1+p.firstMode
		p.entry++
		weight, err := text.ParseWeight(entry, '.')
		if err != nil {
			return err
		}
		if weight != 0 && p.waiting[[2]int64{v, u}] != string(entry) {
			p.waiting[[2]int64{u, v}] = string(entry)
			p.out.Attribute("weight", entry)
			p.edge(u, v)
		}
	}
	return nil
}
