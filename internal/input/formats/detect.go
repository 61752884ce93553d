package formats

import (
	"bytes"
	"cmp"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/formats/columnar"
	"github.com/edgewise/edgewise/internal/input/formats/delimited"
	"github.com/edgewise/edgewise/internal/input/formats/document"
	"github.com/edgewise/edgewise/internal/input/formats/json"
	"github.com/edgewise/edgewise/internal/input/formats/numbered"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/source"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
)

var foreignTexts = []struct {
	start        func() *regexp.Regexp
	name, remedy string
}{
	{text.Pattern(`(?i)^\s*<(!doctype html|html[\s>])`), "a web page (HTML)", "download the data file itself"},
	{text.Pattern(`^\s*<\?xml`), "XML of another kind than GraphML or GEXF", text.ExportAsCSV},
	{text.Pattern(`^nodedef>`), "GDF", text.ExportAsCSV},
	{text.Pattern(`(?i)^\s*dl[\s,]+n\s*=`), "a UCINET DL file", text.ExportAsCSV},
	{text.Pattern(`^\(tlp\s`), "a Tulip file", text.ExportAsCSV},
	{text.Pattern(`^LEDA\.GRAPH\s`), "a LEDA graph", text.ExportAsCSV},
	{text.Pattern(`^AdjacencyGraph\s`), "a Ligra adjacency graph", text.ExportAsCSV},
	{text.Pattern(`^version https://git-lfs`), "a Git LFS pointer", "fetch the data with git lfs pull"},
}

// Detect returns text.ErrNeedMore if the sample ends too soon to tell.
func Detect(s text.Sample, o *options.Options, previous *updates.Layout) (l *updates.Layout, err error) {
	name, extension := o.Format, path.Ext(s.Name)
	switch {
	case s.Binary:
		name = "zeppelin"
	case s.Sheet:
		if name != "matrix" && name != "vertices" && name != "adjlist" {
			name = "xlsx"
		}
		commas := *o
		commas.Delimiter, commas.NoQuotes, o = ",", false, &commas
	case o.Sheet != "":
		return nil, problem.Try(problem.New("the option sheet is for a workbook, and this is none"), "leave it out")
	case slices.Contains([]string{"parquet", "arrow", "xlsx"}, cmp.Or(name, strings.TrimPrefix(extension, "."))):
		if name != "" || len(s.Data) == 0 {
			return nil, problem.Try(problem.New("this is not in the format %s", cmp.Or(name, strings.TrimPrefix(extension, "."))), "it may be damaged or truncated; leave the option format out to have it detected")
		}
		fallthrough
	case name == "":
		if name, err = recognize(s, o); err != nil {
			return nil, err
		}
	case name == "json" && document.LooksLikeNodeLink(s.Data):
		name = "node-link"
	}
	f := find(name)
	if err := f.check(o); err != nil {
		return nil, err
	}
	if f.layout != nil {
		return f.layout(s, o)
	}
	return delimited.Layout(s, o, previous)
}

func (f format) check(o *options.Options) error {
	if o.Scan != nil && f.takes&(options.Headings|options.Attributes|options.Delimiters) == 0 || o.Scan != nil && f.name == "debezium" {
		return problem.Try(problem.New("the format %s holds a graph, not a table", f.name), "LOAD it into a stream, and select from its edges")
	}
	return o.RefuseFor(f.name, f.takes)
}

// Columnar returns the layout of a file that has been found to be Parquet or Arrow.
func Columnar(content *source.Content, o *options.Options, threads int) (*updates.Layout, error) {
	if o.Format != "" && o.Format != content.Columnar && o.Format != "vertices" {
		return nil, problem.Try(problem.New("this is in the format %s, not %s", content.Columnar, o.Format), "leave the option format out")
	}
	if err := find(content.Columnar).check(o); err != nil {
		return nil, err
	}
	all, err := content.Whole()
	if err != nil {
		return nil, err
	}
	return columnar.Layout(content.Columnar, all, o, threads)
}

// recognize tries the formats that say what they are before it guesses.
func recognize(s text.Sample, o *options.Options) (string, error) {
	// Each pattern needs one of these, and compiling them all takes longer than loading a small file.
	start := s.Data[:min(len(s.Data), 8<<10)]
	head := bytes.ToLower(start)
	marked := bytes.ContainsAny(head, "<*(=>") || bytes.Contains(head, []byte("graph")) || bytes.HasPrefix(head, []byte("version"))
	for _, f := range registry {
		if marked && f.start != nil && f.start().Match(start) {
			return f.name, nil
		}
	}
	for _, foreign := range foreignTexts {
		if marked && foreign.start().Match(start) {
			return "", text.Unsupported(foreign.name, foreign.remedy)
		}
	}
	for _, f := range registry {
		if slices.Contains(f.extensions, path.Ext(s.Name)) && o.Columns == nil {
			return f.name, nil
		}
	}
	if path.Ext(s.Name) == ".lgl" {
		return "", text.Unsupported("an LGL file", "save it as NCOL, which is an edge list")
	}
	if o.Delimiter == "" && o.Named[role.Src] == "" && document.LooksLikeNodeLink(s.Data) {
		return "node-link", nil
	}
	return guessFormat(s, o), nil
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
	case numbered.MatrixBanner().Match(lines):
		return "mtx"
	case numbered.KonectBanner().Match(lines):
		return "konect"
	case o.Columns != nil || o.NamesColumns() || o.Scan != nil:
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
	case extension == ".seq" || numbered.SeqBanner().Match(lines) && rows[0][0] == 1 && numbered.AreUpdates(rows):
		return "seq"
	case numbered.LooksLikeZeppelinASCII(rows, s.Whole):
		return "zeppelin-ascii"
	case numbered.LooksLikeMETIS(rows):
		return "metis"
	}
	return ""
}
