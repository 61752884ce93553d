package server

import (
	"cmp"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/link"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/parser"
)

// binarySignature starts the binary format of COPY. Flags and the length of an extension follow it.
const binarySignature = "PGCOPY\n\xff\r\n\x00"

// copyFormat is how the rows of a COPY are spelled.
type copyFormat struct {
	csv, binary, header      bool
	delimiter, quote, escape byte
	null                     string
	quoteAll                 bool
	load                     []ast.Option // the options that are LOAD's
}

// roles are the columns that COPY can fill, in their usual order.
var roles = []link.Column{{Name: "src", Type: value.TextType}, {Name: "dst", Type: value.TextType}, {Name: "weight", Type: value.FloatType}, {Name: "time", Type: value.TimeType}, {Name: "op", Type: value.TextType}}

// compileCopy takes COPY ... FROM STDIN and COPY ... TO STDOUT. It leaves files to the engine.
func (s *statement) compileCopy(w *words) error {
	start, source := w.token.Start, *w
	for depth := 0; !w.atEnd(); {
		end := w.token.Start
		switch {
		case depth == 0 && w.accept("from", "stdin"):
			return s.compileCopyIn(&source, w)
		case depth == 0 && w.accept("to", "stdout"):
			s.inner = func(params []any) (ast.Statement, error) { return copiedQuery(s.text[:end], start, params) }
			format, err := copyOptions(w)
			if err == nil && format.load != nil {
				err = problem.At(format.load[0].Pos, "COPY ... TO STDOUT has no option %s", format.load[0].Name)
			}
			s.own = format.copyOut
			return err
		}
		depth += map[string]int{"(": 1, ")": -1}[w.next()]
	}
	return nil
}

// copiedQuery parses the (query) or the table that runs from start to the end of text.
func copiedQuery(text string, start int, params []any) (ast.Statement, error) {
	w := newWords(text[start:])
	if name, ok := w.value(); ok && (w.atEnd() || w.peek() == "(") { // a stream stands for its edges
		columns, err := columnList(w)
		if err != nil {
			return nil, problem.At(start, "expected a list of columns")
		}
		return parser.Parse("SELECT " + cmp.Or(strings.Join(columns, ", "), "*") + ` FROM "` + strings.ReplaceAll(name, `"`, `""`) + `".edges`)
	}
	parsed, err := parser.ParseUntyped(text+" TO 'out.csv'", params)
	if toFile, ok := parsed.(*ast.Copy); ok {
		return toFile.Select, nil
	}
	return nil, cmp.Or(err, error(problem.At(start, "expected a query or a table")))
}

// columnList reads an optional list of roles.
func columnList(w *words) (columns []string, err error) {
	for more := w.accept("("); more; more = !w.accept(")") {
		if columns != nil && !w.accept(",") {
			return nil, w.expected("a comma or )")
		}
		at := w.token.Start
		name, _ := w.value()
		if name = strings.ToLower(name); name != "_" && (role(name) < 0 || slices.Contains(columns, name)) {
			return nil, problem.At(at, "expected src, dst, weight, time or op, each at most once, or _ to pass over a column")
		}
		columns = append(columns, name)
	}
	return columns, nil
}

func role(name string) int {
	return slices.IndexFunc(roles, func(column link.Column) bool { return column.Name == name })
}

func (s *statement) compileCopyIn(target, w *words) error {
	stream := ast.Name{Pos: target.token.Start}
	if stream.Text, _ = target.value(); stream.Text == "" {
		return target.expected("a stream")
	}
	_ = target.accept(".", "edges") || target.accept(".", `"edges"`)
	columns, err := columnList(target)
	if err != nil {
		return err
	}
	if !target.accept("from", "stdin") {
		return target.expected("FROM STDIN")
	}
	format, err := copyOptions(w)
	s.own = func(p *portal) error { return format.copyIn(p, stream, columns) }
	return err
}

// copyTarget describes SELECT src, dst FROM g, by which pgx learns the types for a COPY. It is nil for other text.
func copyTarget(text string) *statement {
	s, w := &statement{}, newWords(text)
	for more := w.accept("select"); more && len(s.columns) < len(roles); more = w.accept(",") {
		name, quoted := strings.CutPrefix(w.next(), `"`)
		i := role(strings.TrimSuffix(name, `"`))
		if i < 0 || !quoted {
			return nil
		}
		s.columns = append(s.columns, roles[i])
	}
	if !w.accept("from") || w.next() == "" || !w.atEnd() && !w.accept(".", `"edges"`) {
		return nil
	}
	return s
}

// copyOptions reads both WITH (FORMAT csv, HEADER) and the older WITH CSV HEADER, and name=value as LOAD has it.
func copyOptions(w *words) (*copyFormat, error) {
	f, given := &copyFormat{}, map[string]string{}
	w.accept("with")
	for listed := w.accept("("); !w.atEnd() && !(listed && w.accept(")")); w.accept(",") {
		at, name := w.token.Start, w.next()
		assigned := w.accept("=") || w.accept("as")
		switch name {
		case "csv", "binary":
			given["format"] = name
		case "force_quote", "force":
			if w.accept("quote"); !w.accept("*") {
				return nil, w.expected("*")
			}
			f.quoteAll = true
		case "header", "freeze":
			if given[name] = "true"; listed && w.peek() != "," && w.peek() != ")" {
				given[name], _ = w.value()
			}
		default:
			text, ok := w.value()
			if given[name] = text; !ok {
				return nil, problem.Try(problem.At(at, "expected an option and its value"), "for example (FORMAT csv, HEADER)")
			}
			if slices.Contains([]string{"format", "delimiter", "null", "quote", "escape", "encoding"}, name) {
				break
			}
			option := ast.Option{Name: name, Value: text, Pos: at}
			if flag := strings.ToLower(text); flag == "true" || flag == "false" {
				option.Value = flag == "true"
			} else if !assigned && name == "on_error" && flag == "ignore" {
				option.Value = "skip"
			}
			f.load = append(f.load, option)
		}
	}
	return f, cmp.Or(w.end(), f.configure(given))
}

func (f *copyFormat) configure(given map[string]string) (err error) {
	f.delimiter, f.null, f.quote = '\t', `\N`, '"'
	switch format := strings.ToLower(given["format"]); format {
	case "csv":
		f.csv, f.delimiter, f.null = true, ',', ""
	case "binary":
		f.binary = true
	case "", "text", "tsv":
	default:
		return fail("22023", "COPY has no format %.64q", format).try("choose from text, csv and binary")
	}
	if null, ok := given["null"]; ok {
		f.null = null
	}
	if f.header, err = parseBool(cmp.Or(given["header"], "false")); err != nil || f.header && f.binary {
		return fail("22023", "HEADER is true or false, and is not for the binary format")
	}
	if encoding := strings.ReplaceAll(strings.ToUpper(given["encoding"]), "-", ""); encoding != "" && encoding != "UTF8" {
		return fail("0A000", "the only encoding is UTF8")
	}
	for name, setting := range map[string]*byte{"delimiter": &f.delimiter, "quote": &f.quote, "escape": &f.escape} {
		if text, ok := given[name]; ok && (len(text) != 1 || text == "\n" || text == "\r") {
			return fail("22023", "the %s must be one byte, and not a line's end", name)
		} else if ok {
			*setting = text[0]
		}
	}
	if f.escape = cmp.Or(f.escape, f.quote); f.delimiter == f.quote || f.delimiter == '\\' {
		return fail("22023", "the delimiter cannot be the quote or a backslash")
	}
	return nil
}
