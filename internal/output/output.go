// Package output writes rows in each output format, a row at a time and in bounded memory.
// Whatever a name holds, it stays text: see [Safe].
package output

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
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

// FormatNames lists the formats.
var FormatNames = []string{"table", "csv", "tsv", "json", "jsonl", "markdown", "dot", "chart"}

// ParseFormat returns the format with the given name, in any letter case.
func ParseFormat(name string) (Format, error) {
	if lower := strings.ToLower(name); slices.Contains(FormatNames, lower) {
		return Format(lower), nil
	}
	return "", problem.Suggest(problem.New("there is no format %q", name), name, FormatNames)
}

// FormatOf returns the format that a file's extension stands for.
func FormatOf(path string) (Format, error) {
	switch extension := strings.ToLower(filepath.Ext(path)); extension {
	case ".csv", ".tsv", ".json", ".jsonl", ".dot":
		return Format(extension[1:]), nil
	case ".md":
		return Markdown, nil
	}
	return "", problem.Try(problem.New("cannot tell the format from the name %q", path),
		"end it with .csv, .tsv, .json, .jsonl, .dot or .md")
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
	s := sink{out: out, Options: options}
	switch format {
	case Table:
		return newTable(s, columns), nil
	case CSV:
		return newDelimited(s, columns, ','), nil
	case TSV:
		return newDelimited(s, columns, '\t'), nil
	case JSON, JSONL:
		return newJSON(s, columns, format == JSON), nil
	case Markdown:
		return newMarkdown(s, columns), nil
	case DOT:
		return newDOT(s, columns), nil
	case Chart:
		return newChart(s, columns), nil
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
