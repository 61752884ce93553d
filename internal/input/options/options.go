// Package options holds what a statement says about how to read its files.
package options

import (
	"maps"
	"slices"

	"golang.org/x/text/encoding"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/instant"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// Names lists the options of LOAD and FOLLOW.
var Names = []string{
	"format", "columns", "src", "dst", "weight", "time", "op", "delimiter", "header", "encoding",
	"on_error", "symmetric", "partial", "quote", "decimal", "time_format", "ids",
	"id", "keys", "src_prefix", "dst_prefix", "null", "on_empty", "sheet", "part", "resume",
}

var TimeFormats = map[string]instant.Style{
	"dmy": {Order: instant.DayFirst}, "mdy": {Order: instant.MonthFirst}, "yyyymmdd": {Unit: instant.CompactDate},
	"seconds": {}, "milliseconds": {Unit: instant.Milliseconds}, "microseconds": {Unit: instant.Microseconds},
	"nanoseconds": {Unit: instant.Nanoseconds}, "excel": {Unit: instant.SpreadsheetDays},
}

// Options override what is otherwise detected. The zero value detects everything.
type Options struct {
	// Partial keeps deletions of edges that have no insertion in the file.
	Partial bool

	Format       string
	Columns      []role.Role
	Named        [role.Count]string // header names or JSON keys
	Unwanted     [role.Count]bool   // named as ''
	Delimiter    string
	Header       choice
	Encoding     encoding.Encoding
	EncodingName string
	SkipBad      bool
	Symmetric    bool
	NoQuotes     bool
	Decimal      byte
	TimeFormat   string
	IDs          string
	Sheet        string

	Records     bool // a row is a record: Named[role.Src] is its id
	Keys        []Key
	Prefix      [2]string // of src and dst
	PrefixGiven bool
	Nulls       []string // spellings of an empty field
	NullsGiven  bool
	LoneEnds    bool // a row with one empty end adds the other as a vertex
	Part, Parts int  // the share of each file to read, from 1; 0 for all of it

	// These come from the statement, not from its list of options.
	Where  *ast.Expr
	Window int64 // the microseconds of the stream's longest time window, or 0
	Scan   *Scan // if set, rows are wanted as they are, not as updates
}

// choice is a boolean that may have been left out.
type choice uint8

const (
	Unset choice = iota
	Yes
	No
)

// Parse checks the options of a statement, given the names of the formats.
func Parse(options []ast.Option, formats []string) (Options, error) {
	var o Options
	for i, option := range options {
		if slices.ContainsFunc(options[:i], func(earlier ast.Option) bool { return earlier.Name == option.Name }) {
			return o, problem.At(option.Pos, "the option %s is given twice", option.Name)
		}
		if err := o.set(option, formats); err != nil {
			return o, problem.Place(option.Pos, err)
		}
	}
	for _, option := range options {
		if err := o.conflict(option.Name); err != nil {
			return o, problem.Place(option.Pos, err)
		}
	}
	return o, nil
}

func (o *Options) set(option ast.Option, formats []string) (err error) {
	var word string
	switch option.Name {
	case "format":
		o.Format, err = oneOf(option, formats...)
	case "on_error":
		word, err = oneOf(option, "fail", "skip")
		o.SkipBad = word == "skip"
	case "on_empty":
		word, err = oneOf(option, "fail", "vertex")
		o.LoneEnds = word == "vertex"
	case "sheet":
		o.Sheet = value.Text(option.Value)
	case "ids":
		o.IDs, err = oneOf(option, "text", "whole")
	case "time_format":
		o.TimeFormat, err = oneOf(option, slices.Sorted(maps.Keys(TimeFormats))...)
	case "decimal":
		if word, err = oneOf(option, ".", ","); err == nil {
			o.Decimal = word[0]
		}
	case "quote":
		word, err = oneOf(option, `"`, "", "none")
		o.NoQuotes = word != `"`
	case "symmetric":
		o.Symmetric, err = Boolean(option)
	case "partial":
		o.Partial, err = Boolean(option)
	case "header":
		var present bool
		present, err = Boolean(option)
		if o.Header = No; present {
			o.Header = Yes
		}
	case "columns", "delimiter", "encoding", "src", "dst", "weight", "time", "op", "id", "keys", "src_prefix", "dst_prefix", "null", "part":
		text, ok := option.Value.(string)
		if !ok {
			return problem.New("%s takes text in single quotes, not %v", option.Name, option.Value)
		}
		return o.setText(option.Name, text)
	default:
		return problem.Suggest(problem.New("there is no option %s", option.Name), option.Name, Names)
	}
	return err
}

func (o *Options) setText(name, given string) (err error) {
	switch name {
	case "columns":
		o.Columns, err = parseColumns(given)
	case "delimiter":
		o.Delimiter, err = parseDelimiter(given)
	case "encoding":
		o.Encoding, o.EncodingName, err = text.FindEncoding(given)
	case "id":
		o.Records = true
		return o.setText("src", given)
	case "keys":
		o.Keys, err = parseKeys(given)
	case "src_prefix":
		o.Prefix[role.Src], o.PrefixGiven, err = given, true, checkPrefix(given)
	case "dst_prefix":
		o.Prefix[role.Dst], o.PrefixGiven, err = given, true, checkPrefix(given)
	case "null":
		o.Nulls, o.NullsGiven = splitList(given), true
	case "part":
		o.Part, o.Parts, err = parsePart(given)
	default:
		r := role.Role(slices.Index(role.Names[:], name))
		if given == "" && r <= role.Dst {
			return problem.New("%s needs the name of a column", name)
		}
		o.Named[r], o.Unwanted[r] = given, given == ""
	}
	return err
}

// conflict refuses an option that the others would leave without effect.
func (o *Options) conflict(name string) error {
	namesColumn := slices.Contains(role.Names[:], name) && o.Named[slices.Index(role.Names[:], name)] != ""
	if name == "id" {
		namesColumn = true
	}
	switch {
	case name == "keys" && !o.Records:
		return problem.Try(problem.New("keys link records, and need the column that names each record"), "give id='...' too")
	case o.Records && slices.Contains([]string{"src", "dst", "dst_prefix", "symmetric"}, name):
		return problem.Try(problem.New("id makes each row a record, and %s is for rows that are edges", name), "give one of them")
	case name == "symmetric" && o.Symmetric && (o.Parts > 1 || o.Prefix[0] != o.Prefix[1]):
		return problem.Try(problem.New("symmetric=true needs the whole file, and one space of ids"), "leave it out")
	case namesColumn && o.Columns != nil:
		return problem.Try(problem.New("columns and %s both say which column is which", name), "give one of them")
	case namesColumn && o.Header == No && !o.NamesByNumber():
		return problem.Try(problem.New("%s names a column, but header is false", name), "use columns='src,dst,...'")
	}
	return nil
}

// Takes says which options about columns a format has a use for.
type Takes uint8

const (
	Positions  Takes = 1 << iota // columns
	Attributes                   // weight and time, by name
	Headings                     // all roles by name, and records; the rows also make a table for a query
	Delimiters                   // delimiter and header
)

// RefuseFor is the error for an option that a format has no use for.
func (o *Options) RefuseFor(format string, takes Takes) error {
	var name string
	switch {
	case o.Sheet != "" && takes&Delimiters == 0:
		name = "sheet"
	case o.Records && takes&Headings == 0:
		name = "id"
	case o.Delimiter != "" && takes&Delimiters == 0:
		name = "delimiter"
	case o.Header == Yes && takes&Delimiters == 0:
		name = "header"
	case o.Columns != nil && takes&Positions == 0:
		name = "columns"
	case o.NamesColumns() && takes&Headings == 0 && (takes&Attributes == 0 || o.Named[role.Src]+o.Named[role.Dst]+o.Named[role.Op] != ""):
		name = role.Names[slices.IndexFunc(o.Named[:], func(name string) bool { return name != "" })]
	default:
		return nil
	}
	return problem.Try(problem.New("the option %s does not apply to the format %s", name, format),
		"leave it out, or give format='edgelist'")
}
