// Package options holds what a statement says about how to read its files.
package options

import (
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/instant"
)

// Names lists the options of LOAD and FOLLOW.
var Names = []string{
	"format", "columns", "src", "dst", "weight", "time", "op", "delimiter", "header", "encoding",
	"on_error", "symmetric", "partial", "quote", "decimal", "time_format", "ids",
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
	Ids          string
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
	case "ids":
		o.Ids, err = oneOf(option, "text", "whole")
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
		o.Symmetric, err = boolean(option)
	case "partial":
		o.Partial, err = boolean(option)
	case "header":
		var present bool
		present, err = boolean(option)
		if o.Header = No; present {
			o.Header = Yes
		}
	case "columns", "delimiter", "encoding", "src", "dst", "weight", "time", "op":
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

func (o *Options) setText(name, value string) (err error) {
	switch name {
	case "columns":
		o.Columns, err = parseColumns(value)
	case "delimiter":
		o.Delimiter, err = parseDelimiter(value)
	case "encoding":
		o.Encoding, o.EncodingName, err = text.FindEncoding(value)
	default:
		r := role.Role(slices.Index(role.Names[:], name))
		if value == "" && r <= role.Dst {
			return problem.New("%s needs the name of a column", name)
		}
		o.Named[r], o.Unwanted[r] = value, value == ""
	}
	return err
}

// conflict refuses an option that the others would leave without effect.
func (o *Options) conflict(name string) error {
	namesColumn := slices.Contains(role.Names[:], name) && o.Named[slices.Index(role.Names[:], name)] != ""
	switch {
	case namesColumn && o.Columns != nil:
		return problem.Try(problem.New("columns and %s both say which column is which", name), "give one of them")
	case namesColumn && o.Header == No:
		return problem.Try(problem.New("%s names a column, but header is false", name), "use columns='src,dst,...'")
	}
	return nil
}

// RefuseFor is the error for an option that a format has no use for.
func (o *Options) RefuseFor(format string, takesColumns bool) error {
	var name string
	switch {
	case o.Delimiter != "":
		name = "delimiter"
	case o.Header == Yes:
		name = "header"
	case o.Columns != nil && !takesColumns:
		name = "columns"
	case o.NamesColumns() && !strings.HasPrefix(format, "json"):
		name = role.Names[slices.IndexFunc(o.Named[:], func(name string) bool { return name != "" })]
	default:
		return nil
	}
	return problem.Try(problem.New("the option %s does not apply to the format %s", name, format),
		"leave it out, or give format='edgelist'")
}

func (o *Options) NamesColumns() bool { return o.Named != [role.Count]string{} }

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

func parseColumns(text string) ([]role.Role, error) {
	var columns []role.Role
	for word := range strings.FieldsFuncSeq(strings.ToLower(text), func(r rune) bool { return r == ',' || r == ' ' }) {
		r := role.Role(slices.Index(role.Names[:], word))
		if r == role.None && word != "_" {
			err := problem.New("a column cannot have the role %s", word)
			return nil, problem.Suggest(err, word, append(role.Names[:], "_"))
		}
		if r != role.None && slices.Contains(columns, r) {
			return nil, problem.New("columns has %s twice", word)
		}
		columns = append(columns, r)
	}
	if strings.Contains(","+strings.ReplaceAll(text, " ", ""), ",,") {
		return nil, problem.Try(problem.New("columns has an empty role"), "write _ for a column to pass over")
	}
	if !slices.Contains(columns, role.Src) || !slices.Contains(columns, role.Dst) {
		return nil, problem.Try(problem.New("columns must include src and dst"), "for example columns='time,src,dst'")
	}
	return columns, nil
}

var delimiterWords = map[string]string{"tab": "\t", `\t`: "\t", "space": " ", "whitespace": " ", "comma": ",", "semicolon": ";", "pipe": "|"}

func parseDelimiter(spelled string) (string, error) {
	if named, ok := delimiterWords[strings.ToLower(spelled)]; ok {
		return named, nil
	}
	if trimmed := strings.Trim(spelled, " "); trimmed != "" {
		spelled = trimmed
	}
	if spelled == "" || len(spelled) > 4 || spelled != text.Blanks && strings.ContainsAny(spelled, "\"\r\n 0123456789") {
		return "", problem.Try(problem.New("'%s' cannot be a delimiter", spelled), "give one such as ',', ';', 'tab' or 'space'")
	}
	return spelled, nil
}
