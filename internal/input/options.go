package input

import (
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/instant"
)

// OptionNames lists the options of LOAD and FOLLOW.
var OptionNames = []string{
	"format", "columns", "src", "dst", "weight", "time", "op", "delimiter", "header", "encoding",
	"on_error", "symmetric", "partial", "quote", "decimal", "time_format", "ids",
}

var formats = []string{"edgelist", "csv", "tsv", "jsonl", "json", "mtx", "metis", "dimacs", "konect", "seq", "zeppelin", "zeppelin-ascii"}

var timeFormats = map[string]instant.Style{
	"dmy": {Order: instant.DayFirst}, "mdy": {Order: instant.MonthFirst}, "yyyymmdd": {Unit: instant.CompactDate},
	"seconds": {}, "milliseconds": {Unit: instant.Milliseconds}, "microseconds": {Unit: instant.Microseconds},
	"nanoseconds": {Unit: instant.Nanoseconds}, "excel": {Unit: instant.SpreadsheetDays},
}

// Options override what is otherwise detected. The zero value detects everything.
type Options struct {
	// Partial keeps deletions of edges that have no insertion in the file.
	Partial bool

	format       string
	columns      []role
	named        [roles]string // header names or JSON keys
	unwanted     [roles]bool   // named as ''
	delimiter    string
	header       choice
	encoding     encoding.Encoding
	encodingName string
	skipBad      bool
	symmetric    bool
	noQuotes     bool
	decimal      byte
	timeFormat   string
	ids          string
}

// choice is a boolean that may have been left out.
type choice uint8

const (
	unset choice = iota
	yes
	no
)

// ParseOptions checks the options of a statement.
func ParseOptions(options []ast.Option) (Options, error) {
	var o Options
	for i, option := range options {
		if slices.ContainsFunc(options[:i], func(earlier ast.Option) bool { return earlier.Name == option.Name }) {
			return o, problem.At(option.Pos, "the option %s is given twice", option.Name)
		}
		if err := o.set(option); err != nil {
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

func (o *Options) set(option ast.Option) (err error) {
	var word string
	switch option.Name {
	case "format":
		o.format, err = oneOf(option, formats...)
	case "on_error":
		word, err = oneOf(option, "fail", "skip")
		o.skipBad = word == "skip"
	case "ids":
		o.ids, err = oneOf(option, "text", "whole")
	case "time_format":
		o.timeFormat, err = oneOf(option, slices.Sorted(maps.Keys(timeFormats))...)
	case "decimal":
		if word, err = oneOf(option, ".", ","); err == nil {
			o.decimal = word[0]
		}
	case "quote":
		word, err = oneOf(option, `"`, "", "none")
		o.noQuotes = word != `"`
	case "symmetric":
		o.symmetric, err = boolean(option)
	case "partial":
		o.Partial, err = boolean(option)
	case "header":
		var present bool
		present, err = boolean(option)
		if o.header = no; present {
			o.header = yes
		}
	case "columns", "delimiter", "encoding", "src", "dst", "weight", "time", "op":
		text, ok := option.Value.(string)
		if !ok {
			return problem.New("%s takes text in single quotes, not %v", option.Name, option.Value)
		}
		return o.setText(option.Name, text)
	default:
		return problem.Suggest(problem.New("there is no option %s", option.Name), option.Name, OptionNames)
	}
	return err
}

func (o *Options) setText(name, text string) (err error) {
	switch name {
	case "columns":
		o.columns, err = parseColumns(text)
	case "delimiter":
		o.delimiter, err = parseDelimiter(text)
	case "encoding":
		o.encoding, o.encodingName, err = findEncoding(text)
	default:
		r := role(slices.Index(roleNames[:], name))
		if text == "" && r <= dstRole {
			return problem.New("%s needs the name of a column", name)
		}
		o.named[r], o.unwanted[r] = text, text == ""
	}
	return err
}

// conflict refuses an option that the others would leave without effect.
func (o *Options) conflict(name string) error {
	namesColumn := slices.Contains(roleNames[:], name) && o.named[slices.Index(roleNames[:], name)] != ""
	switch {
	case namesColumn && o.columns != nil:
		return problem.Try(problem.New("columns and %s both say which column is which", name), "give one of them")
	case namesColumn && o.header == no:
		return problem.Try(problem.New("%s names a column, but header is false", name), "use columns='src,dst,...'")
	}
	return nil
}

// refuseFor is the error for an option that a format has no use for.
func (o *Options) refuseFor(format string, takesColumns bool) error {
	var name string
	switch {
	case o.delimiter != "":
		name = "delimiter"
	case o.header == yes:
		name = "header"
	case o.columns != nil && !takesColumns:
		name = "columns"
	case o.namesColumns() && format != "jsonl":
		name = roleNames[slices.IndexFunc(o.named[:], func(name string) bool { return name != "" })]
	default:
		return nil
	}
	return problem.Try(problem.New("the option %s does not apply to the format %s", name, format),
		"leave it out, or give format='edgelist'")
}

func (o *Options) namesColumns() bool { return o.named != [roles]string{} }

func oneOf(option ast.Option, words ...string) (string, error) {
	text, ok := option.Value.(string)
	if word := strings.ToLower(text); ok && slices.Contains(words, word) {
		return word, nil
	}
	err := problem.New("%s cannot be '%v'", option.Name, option.Value)
	if len(words[0]) == 1 {
		return "", problem.Try(err, "choose '%s' or '%s'", words[0], words[1])
	}
	return "", problem.Suggest(err, text, words)
}

func boolean(option ast.Option) (bool, error) {
	if text, ok := option.Value.(string); ok {
		option.Value = strings.ToLower(text)
	}
	switch option.Value {
	case true, "true", "yes", "on", int64(1):
		return true, nil
	case false, "false", "no", "off", int64(0):
		return false, nil
	}
	return false, problem.New("%s is true or false, not %v", option.Name, option.Value)
}

func parseColumns(text string) ([]role, error) {
	var columns []role
	for word := range strings.FieldsFuncSeq(strings.ToLower(text), func(r rune) bool { return r == ',' || r == ' ' }) {
		r := role(slices.Index(roleNames[:], word))
		if r == noRole && word != "_" {
			err := problem.New("a column cannot have the role %s", word)
			return nil, problem.Suggest(err, word, append(roleNames[:], "_"))
		}
		if r != noRole && slices.Contains(columns, r) {
			return nil, problem.New("columns has %s twice", word)
		}
		columns = append(columns, r)
	}
	if strings.Contains(","+strings.ReplaceAll(text, " ", ""), ",,") {
		return nil, problem.Try(problem.New("columns has an empty role"), "write _ for a column to pass over")
	}
	if !slices.Contains(columns, srcRole) || !slices.Contains(columns, dstRole) {
		return nil, problem.Try(problem.New("columns must include src and dst"), "for example columns='time,src,dst'")
	}
	return columns, nil
}

func parseDelimiter(text string) (string, error) {
	switch strings.ToLower(text) {
	case "tab", `\t`:
		return "\t", nil
	case "space", "whitespace":
		return blanks, nil
	case "comma":
		return ",", nil
	case "semicolon":
		return ";", nil
	case "pipe":
		return "|", nil
	}
	if trimmed := strings.Trim(text, " "); trimmed != "" {
		text = trimmed
	}
	if text == "" || len(text) > 4 || text != blanks && strings.ContainsAny(text, "\"\r\n 0123456789") {
		return "", problem.Try(problem.New("'%s' cannot be a delimiter", text), "give one such as ',', ';', 'tab' or 'space'")
	}
	return text, nil
}
