// Package output writes rows in each output format, a row at a time and in bounded memory.
// Whatever a name holds, it stays text: see [Safe].
package output

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/output/picture"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// Format names a way to write rows.
type Format string

// The formats.
const (
	Table    Format = "table"
	CSV      Format = "csv"
	TSV      Format = "tsv"
	JSON     Format = "json"
	JSONL    Format = "jsonl"
	Markdown Format = "markdown"
	DOT      Format = "dot"
	Chart    Format = "chart"
)

// formatRow is one row of the registry of formats.
type formatRow struct {
	name      Format
	extension string // that stands for it; empty if none does
	fileOnly  bool   // only COPY writes it
	open      func(s sink, columns []string) Writer
}

var formats = []formatRow{
	{Table, "", false, func(s sink, columns []string) Writer { return newTable(s, columns) }},
	{CSV, ".csv", false, func(s sink, columns []string) Writer { return newDelimited(s, columns, ',') }},
	{TSV, ".tsv", false, func(s sink, columns []string) Writer { return newDelimited(s, columns, '\t') }},
	{JSON, ".json", false, func(s sink, columns []string) Writer { return newJSON(s, columns, true) }},
	{JSONL, ".jsonl", false, func(s sink, columns []string) Writer { return newJSON(s, columns, false) }},
	{Markdown, ".md", false, func(s sink, columns []string) Writer { return newMarkdown(s, columns) }},
	{DOT, ".dot", false, func(s sink, columns []string) Writer { return newDOT(s, columns) }},
	{Chart, "", false, func(s sink, columns []string) Writer { return newChart(s, columns) }},
	{"parquet", ".parquet", true, newParquet},
	{"graphml", ".graphml", true, newGraphML},
	{"svg", ".svg", true, newDrawing((*picture.Picture).SVG)},
	{"html", ".html", true, newDrawing((*picture.Picture).HTML)},
}

// FormatNames lists the formats that the shell can print, and Extensions those of the files that COPY writes.
var FormatNames, Extensions = func() (names, extensions []string) {
	for _, row := range formats {
		if !row.fileOnly {
			names = append(names, string(row.name))
		}
		if row.extension != "" {
			extensions = append(extensions, row.extension)
		}
	}
	return names, extensions
}()

// ParseFormat returns the format with the given name, in any letter case.
func ParseFormat(name string) (Format, error) {
	if lower := strings.ToLower(name); slices.Contains(FormatNames, lower) {
		return Format(lower), nil
	}
	return "", problem.Suggest(problem.New("there is no format %q", name), name, FormatNames)
}

// FormatOf returns the format that a file's extension stands for. That may be followed by one for compression.
func FormatOf(path string) (Format, error) {
	packing := strings.ToLower(filepath.Ext(path))
	if compressors[packing] == nil {
		packing = ""
	}
	for _, row := range formats {
		if row.extension != "" && strings.EqualFold(filepath.Ext(path[:len(path)-len(packing)]), row.extension) {
			return row.name + Format(packing), nil
		}
	}
	return "", problem.Try(problem.New("cannot tell the format from the name %q", path), "end it with one of %s, and then .gz or .zst to compress it", strings.Join(Extensions, ", "))
}

// Options say where the rows are going. The zero Options suit a file.
type Options struct {
	NoHeader bool
	// Terminal makes CSV and TSV spell out control codes, as the other formats always do.
	Terminal bool
	// Width and Height are the room that a table or a chart is cut to. 0 is no limit.
	Width, Height int
	// Live writes each row as it comes. Such rows start with a position and a time.
	Live bool
	// Threads is how many goroutines may format rows. Zero means one.
	Threads int
	// Types holds what is known of each column before its rows come. It may be nil.
	Types []value.Type
}

// Writer takes the rows of one result.
type Writer interface {
	// Row takes one cell for each column, and does not keep the slice.
	Row([]any) error
	// Close writes what is left. It does not close the destination.
	Close() error
}

// New returns a Writer for rows with the given columns. It does its own buffering.
func New(format Format, out io.Writer, columns []string, options Options) (Writer, error) {
	if packing := filepath.Ext(string(format)); compressors[packing] != nil {
		packer := compressors[packing](out)
		w, err := New(format[:len(format)-len(packing)], packer, columns, options)
		return compressed{w, packer}, err
	}
	for _, row := range formats {
		if row.name == format {
			return row.open(sink{out: out, Options: options}, columns), nil
		}
	}
	return nil, problem.New("there is no format %q", format)
}

// sink gathers small writes into large ones.
type sink struct {
	Options
	out io.Writer
	buf []byte
}

func (s *sink) add(texts ...string) {
	for _, text := range texts {
		s.buf = append(s.buf, text...)
	}
}

// endRow writes what has gathered, if it is much or someone is waiting for it.
func (s *sink) endRow() error {
	if s.Live || len(s.buf) >= 32<<10 {
		return s.flush()
	}
	return nil
}

func (s *sink) flush() error {
	if len(s.buf) == 0 {
		return nil
	}
	_, err := s.out.Write(s.buf)
	s.buf = s.buf[:0]
	return err
}
