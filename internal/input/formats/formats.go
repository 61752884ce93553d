// Package formats lists the formats, and tells which one a file is in.
package formats

import (
	"io"
	"regexp"
	"slices"

	"github.com/edgewise/edgewise/internal/input/formats/document"
	"github.com/edgewise/edgewise/internal/input/formats/json"
	"github.com/edgewise/edgewise/internal/input/formats/numbered"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/sql/ast"
)

// format is a row of the registry.
type format struct {
	name       string
	layout     func(text.Sample, *options.Options) (*updates.Layout, error) // nil for delimited text, and for columnar files
	takes      options.Takes
	extensions []string              // that say so, whatever the content
	start      func() *regexp.Regexp // how its text starts
}

const (
	table = options.Positions | options.Headings | options.Delimiters
	// xmlProlog is what may come before the root of an XML document.
	xmlProlog = `(?is)^\s*(<\?.*?\?>\s*|<!--.*?-->\s*|<!doctype[^\[>]*(\[.*?\]\s*)?>\s*)*<(\w+:)?`
)

var registry = []format{
	{name: "edgelist", takes: table},
	{name: "csv", takes: table},
	{name: "tsv", takes: table},
	{name: "xlsx", takes: table},
	{name: "vertices", takes: table},
	{name: "matrix", takes: options.Delimiters},
	{name: "parquet", takes: options.Positions | options.Headings},
	{name: "arrow", takes: options.Positions | options.Headings},
	{name: "jsonl", layout: json.Layout, takes: options.Positions | options.Headings},
	{name: "json", layout: json.Layout, takes: options.Positions | options.Headings},
	{name: "debezium", layout: json.Layout, takes: options.Headings},
	{name: "mtx", layout: numbered.MatrixMarket},
	{name: "metis", layout: numbered.METIS},
	{name: "dimacs", layout: numbered.DIMACS},
	{name: "konect", layout: numbered.KONECT, takes: options.Positions},
	{name: "seq", layout: numbered.Seq, takes: options.Positions},
	{name: "zeppelin", layout: numbered.Zeppelin},
	{name: "zeppelin-ascii", layout: numbered.ZeppelinASCII},
	{name: "adjlist", layout: document.AdjacencyList, takes: options.Delimiters, extensions: []string{".adjlist"}},
	{name: "sif", layout: document.SIF, takes: options.Delimiters, extensions: []string{".sif"}},
	whole("graphml", document.GraphML, xmlProlog+`graphml[\s>/]`, ".graphml"),
	whole("gexf", document.GEXF, xmlProlog+`gexf[\s>/]`, ".gexf"),
	whole("gml", document.GML, `^\s*(((?i:Creator|Version|comment) |#)[^\r\n]*\s*)*graph\s*\[`, ".gml"),
	whole("dot", document.DOT, `^\s*((//|#)[^\r\n]*\s*|/\*(?s:.*?)\*/\s*)*(?i:(strict\s+)?(di)?graph)(\s*"[^"]*"|\s+[\w\x{80}-\x{10FFFF}]+)?\s*\{([^'}]|\}\s*$)`, ".dot", ".gv"),
	whole("pajek", document.Pajek, `(?i)^\s*(%[^\r\n]*\s*)*\*(vertices|network)\s`, ".paj"),
	whole("node-link", document.NodeLink, ""),
}

// whole is the row of a format that one function parses from start to end.
func whole(name string, parse func(io.Reader, *updates.Writer) error, start string, extensions ...string) format {
	f := format{name: name, takes: options.Attributes, extensions: extensions}
	f.layout = func(s text.Sample, o *options.Options) (*updates.Layout, error) {
		return updates.Produced(name, s, o, parse)
	}
	if start != "" {
		f.start = text.Pattern(start)
	}
	return f
}

func find(name string) format {
	return registry[max(slices.IndexFunc(registry, func(f format) bool { return f.name == name }), 0)]
}

// Names lists what the option format takes.
func Names() (names []string) {
	for _, f := range registry {
		names = append(names, f.name)
	}
	return names
}

// ParseOptions checks the options of a statement.
func ParseOptions(list []ast.Option) (options.Options, error) {
	return options.Parse(list, Names())
}
