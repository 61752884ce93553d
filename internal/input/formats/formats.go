// Package formats lists the formats, and tells which one a file is in.
package formats

import (
	"path"
	"regexp"

	"github.com/edgewise/edgewise/internal/input/formats/delimited"
	"github.com/edgewise/edgewise/internal/input/formats/json"
	"github.com/edgewise/edgewise/internal/input/formats/numbered"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/sql/ast"
)

// registry has a row for each format. Those without a layout of their own are delimited text.
var registry = []struct {
	name         string
	layout       func(text.Sample, *options.Options) (*updates.Layout, error)
	takesColumns bool
}{
	{name: "edgelist"}, {name: "csv"}, {name: "tsv"},
	{"jsonl", json.Layout, true},
	{"json", json.Layout, true},
	{"mtx", numbered.MatrixMarket, false},
	{"metis", numbered.METIS, false},
	{"dimacs", numbered.DIMACS, false},
	{"konect", numbered.KONECT, true},
	{"seq", numbered.Seq, true},
	{"zeppelin", numbered.Zeppelin, false},
	{"zeppelin-ascii", numbered.ZeppelinASCII, false},
}

// ParseOptions checks the options of a statement.
func ParseOptions(list []ast.Option) (options.Options, error) {
	var names []string
	for _, f := range registry {
		names = append(names, f.name)
	}
	return options.Parse(list, names)
}

var foreignTexts = []struct {
	start        *regexp.Regexp
	name, remedy string
}{
	{regexp.MustCompile(`(?is)^\s*<((\?xml|!--).*\bgraphml|graphml[\s>])`), "GraphML", text.ExportAsCSV},
	{regexp.MustCompile(`(?is)^\s*<(\?xml|gexf).*\bgexf`), "GEXF", text.ExportAsCSV},
	{regexp.MustCompile(`(?i)^\s*<(!doctype html|html[\s>])`), "a web page (HTML)", "download the data file itself"},
	{regexp.MustCompile(`^\s*<\?xml`), "XML", text.ExportAsCSV},
	{regexp.MustCompile(`^\s*((Creator |Version |#).*\s*)*graph\s*\[`), "GML", text.ExportAsCSV},
	{regexp.MustCompile(`^\s*((//|#).*\s*)*(strict\s+)?(di)?graph(\s+("[^"]*"|\w+))?\s*\{\s`), "Graphviz DOT", text.ExportAsCSV},
	{regexp.MustCompile(`(?i)^\s*(%.*\s*)*\*(vertices|network)\s`), "Pajek", text.ExportAsCSV},
	{regexp.MustCompile(`^nodedef>`), "GDF", text.ExportAsCSV},
	{regexp.MustCompile(`^AdjacencyGraph\s`), "a Ligra adjacency graph", text.ExportAsCSV},
	{regexp.MustCompile(`^version https://git-lfs`), "a Git LFS pointer", "fetch the data with git lfs pull"},
}

// Detect returns text.ErrNeedMore if the sample ends too soon to tell.
func Detect(s text.Sample, o *options.Options, previous *updates.Layout) (*updates.Layout, error) {
	format := o.Format
	if s.Binary {
		format = "zeppelin"
	} else if format == "" {
		for _, foreign := range foreignTexts {
			if foreign.start.Match(s.Data[:min(len(s.Data), text.HeadSize)]) {
				return nil, text.Unsupported(foreign.name, foreign.remedy)
			}
		}
		if path.Ext(s.Name) == ".adjlist" {
			return nil, text.Unsupported("a networkx adjacency list", "save it with write_edgelist")
		}
		format = guessFormat(s, o)
	}
	for _, f := range registry {
		if f.name == format && f.layout != nil {
			if err := o.RefuseFor(f.name, f.takesColumns); err != nil {
				return nil, err
			}
			return f.layout(s, o)
		}
	}
	return delimited.Layout(s, o, previous)
}

// guessFormat trusts a format's own marks first, then the file's name, then the shape of its rows.
// Options that only tables take make it a table, which is the format "".
func guessFormat(s text.Sample, o *options.Options) string {
	lines, extension := s.Lines(), path.Ext(s.Name)
	switch {
	case o.Delimiter != "" || o.Header == options.Yes:
		return ""
	case extension == ".jsonl" || extension == ".ndjson" || json.Recognize(s.Data, extension == ".json"):
		return "jsonl"
	case numbered.MatrixBanner.Match(lines):
		return "mtx"
	case numbered.KonectBanner.Match(lines):
		return "konect"
	case o.Columns != nil || o.NamesColumns():
		return ""
	case numbered.LooksLikeDIMACS(lines, extension):
		return "dimacs"
	}
	rows := numbered.WholeNumberRows(lines)
	switch {
	case len(rows) == 0 || extension == ".csv" || extension == ".tsv":
		return ""
	case extension == ".mtx" && len(rows[0]) == 3:
		return "mtx"
	case (extension == ".graph" || extension == ".metis") && len(rows[0]) >= 2 && len(rows[0]) <= 4:
		return "metis"
	case extension == ".seq" || numbered.SeqBanner.Match(lines) && rows[0][0] == 1 && numbered.AreUpdates(rows):
		return "seq"
	case numbered.LooksLikeZeppelinASCII(rows, s.Whole):
		return "zeppelin-ascii"
	case numbered.LooksLikeMETIS(rows):
		return "metis"
	}
	return ""
}
