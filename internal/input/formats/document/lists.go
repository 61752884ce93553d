package document

import (
	"bytes"
	"io"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
)

// Lists are the formats in which a line is a vertex and its neighbours.

// listSyntax parts names at tabs if the file has any, or at commas if it has no blanks between names.
func listSyntax(s text.Sample, o *options.Options) text.Syntax {
	syntax := text.Syntax{Delimiter: o.Delimiter, NoQuotes: o.NoQuotes, KeepNulls: o.KeepsNulls()}
	for _, candidate := range []string{"\t", ",", ";", text.Blanks} {
		if syntax.Delimiter != "" {
			break
		}
		rows := text.Syntax{Delimiter: candidate}.Rows(s.Lines(), 0, text.SampleRows)
		splits := slices.ContainsFunc(rows, func(row text.Row) bool { return row.Parts > 1 })
		isList := func(row text.Row) bool { return row.Parts == 1 && len(strings.Fields(row.Field(0))) > 2 }
		if candidate == text.Blanks || splits && (candidate == "\t" && o.Format != "adjlist" || !slices.ContainsFunc(rows, isList)) {
			syntax.Delimiter = candidate
		}
	}
	return syntax
}

func eachList(in io.Reader, out *updates.Writer, syntax text.Syntax, visit func(fields [][]byte) error) error {
	var buffer text.Buffer
	return out.EachLine(in, 0, func(line []byte) error {
		if len(line) == 0 || syntax.IsComment(line, 0) {
			return nil
		}
		var fields [][]byte
		if bytes.IndexByte(line, '"') < 0 && syntax.Delimiter == text.Blanks { // a hub has more neighbours than a row may have fields
			fields = bytes.FieldsFunc(line, func(r rune) bool { return r == ' ' || r == '\t' })
		} else if _, err := syntax.Split(&buffer, line, 0); err != nil {
			return err
		} else {
			fields = slices.DeleteFunc(buffer.Fields, func(field []byte) bool { return len(field) == 0 })
		}
		if len(fields) == 0 {
			return nil
		}
		return visit(fields)
	})
}

// AdjacencyList reads a vertex and then its neighbours, as networkx writes them. A colon may follow the vertex.
func AdjacencyList(s text.Sample, o *options.Options) (*updates.Layout, error) {
	named := *o
	named.Format = "adjlist"
	syntax := listSyntax(s, &named)
	rows := syntax.Rows(s.Lines(), 0, text.SampleRows)
	colons := text.All(rows, func(row text.Row) bool {
		return strings.HasSuffix(row.Field(0), ":") || strings.Contains(row.Field(0), ": ")
	})
	return updates.Produced("adjlist", s, o, func(in io.Reader, out *updates.Writer) error {
		return eachList(in, out, syntax, func(fields [][]byte) error {
			src, neighbours := fields[0], fields[1:]
			if name, first, found := bytes.Cut(src, []byte(": ")); colons && found {
				src, neighbours = name, append([][]byte{first}, neighbours...)
			} else if colons {
				src = bytes.TrimSuffix(src, []byte(":"))
			}
			if len(neighbours) == 0 {
				out.Vertex(src)
			} else if bytes.HasPrefix(neighbours[0], []byte("{")) {
				return text.Unsupported("a networkx adjacency list of many lines to a vertex", "save it with write_adjlist or write_edgelist")
			}
			for _, dst := range neighbours {
				out.Edge(src, dst)
			}
			return nil
		})
	})
}

// SIF reads a vertex, a kind of link and its other ends, as Cytoscape writes them. The kind is the attribute interaction.
func SIF(s text.Sample, o *options.Options) (*updates.Layout, error) {
	syntax := listSyntax(s, o)
	if o.Delimiter == "" && syntax.Delimiter != "\t" {
		syntax.Delimiter = text.Blanks
	}
	return updates.Produced("sif", s, o, func(in io.Reader, out *updates.Writer) error {
		return eachList(in, out, syntax, func(fields [][]byte) error {
			switch len(fields) {
			case 1:
				out.Vertex(fields[0])
				return nil
			case 2:
				return problem.Try(problem.New("the row has a kind of link and no target"), "give format='edgelist' if the rows are pairs of names")
			}
			for _, dst := range fields[2:] {
				if out.Wants("interaction") {
					out.Attribute("interaction", fields[1])
				}
				out.Edge(fields[0], dst)
			}
			return nil
		})
	})
}
