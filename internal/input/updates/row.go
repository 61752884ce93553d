package updates

import (
	"bytes"
	"errors"
	"math"
	"strconv"
	"unicode/utf8"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/columns"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/sql/instant"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// Cells holds a row's text by role. An empty cell is the same as none.
type Cells [role.Count][]byte

// Rules say how cells become an update.
type Rules struct {
	charset  text.Charset
	Numbers  Numbering
	Unguard  bool // take off the ' that keeps a spreadsheet from running a name as a formula
	WholeIDs bool // 7.0 names the vertex 7
	Decimal  byte // the decimal mark, or 0 if nothing has shown it
	style    instant.Style
}

func (r *Rules) AddRow(c *Chunk, row *Cells) (err error) {
	op, weight, time := update.Insert, math.NaN(), int64(update.NoTime)
	if cell := text.View(row[role.Op]); cell != "" {
		var ok bool
		if op, ok = role.ParseOp(cell); !ok {
			return problem.Try(problem.New("%q is not an op", text.Shown(cell)), "write +, +1, 1, insert or add, or -, -1, 0, delete or remove")
		}
	}
	src, err := r.code(c, row[role.Src], role.Src)
	if err != nil {
		return err
	}
	dst, err := r.code(c, row[role.Dst], role.Dst)
	if err != nil {
		return err
	}
	if len(row[role.Weight]) > 0 {
		if weight, err = text.ParseWeight(row[role.Weight], r.Decimal); err != nil {
			return err
		}
	}
	if len(row[role.Time]) > 0 {
		if time, err = r.style.Parse(text.View(row[role.Time])); err != nil {
			return timeError(err)
		}
	}
	switch {
	case op != update.Insert:
	case math.IsNaN(weight):
		c.Note(WithoutWeight)
	default:
		c.Note(WithWeight)
	}
	c.Add(src, dst, op, weight, time)
	return nil
}

func timeError(err error) error {
	known, _ := err.(*problem.Error)
	switch {
	case errors.Is(err, instant.Ambiguous):
		return problem.Try(known, "give time_format='dmy' or time_format='mdy'")
	case errors.Is(err, instant.OutOfRange):
		return problem.Try(known, "give time_format='milliseconds', 'microseconds' or 'nanoseconds' if it is not in seconds")
	}
	return err
}

// code returns the finder's code for the name in a cell.
func (r *Rules) code(c *Chunk, name []byte, side role.Role) (uint32, error) {
	switch {
	case len(name) == 0:
		return 0, problem.New("%s is empty", role.Names[side])
	case r.Numbers.Only:
		return r.Numbers.Code(c, name, int(side))
	}
	if !isPlainASCII(name) {
		var err error
		if name, err = r.decodeName(c, name); err != nil {
			return 0, err
		}
	}
	if r.Unguard && name[0] == '\'' {
		if rest := bytes.TrimLeft(name, "'"); len(rest) > 0 && bytes.IndexByte([]byte("=+-@\t\r"), rest[0]) >= 0 {
			name = name[1:]
		}
	}
	if r.WholeIDs {
		name = withoutFraction(c, name)
	}
	if len(name) > names.MaxLength {
		return 0, problem.New("%s has %s bytes, and the limit of a name is %s", role.Names[side], value.Count(len(name)), value.Count(names.MaxLength))
	}
	return c.Finder.Code(name), nil
}

// isPlainASCII also rules out NUL.
func isPlainASCII(name []byte) bool {
	var marks uint64
	if len(name) >= 8 {
		last := text.Word(name[len(name)-8:])
		for marks = last | (last - text.EachByte); len(name) > 8; name = name[8:] {
			marks |= text.Word(name) | (text.Word(name) - text.EachByte)
		}
		return marks&text.HighBits == 0
	}
	for _, b := range name {
		marks |= uint64(b | (b - 1))
	}
	return marks&text.HighBits == 0
}

func (r *Rules) decodeName(c *Chunk, name []byte) ([]byte, error) {
	const remedy = "give the file's own, such as encoding='cp1251' or encoding='gbk'"
	switch {
	case bytes.IndexByte(name, 0) >= 0:
		return nil, problem.New("a name holds a NUL byte")
	case r.charset == text.Converted && bytes.ContainsRune(name, utf8.RuneError):
		return nil, problem.Try(problem.New("a name is not valid in the encoding"), remedy)
	case utf8.Valid(name):
		return name, nil
	}
	from := len(c.Scratch)
	var plausible bool
	if c.Scratch, plausible = text.AppendWindows1252(c.Scratch, name); !plausible || r.charset == text.StatedUTF8 {
		return nil, problem.Try(problem.New("a name is not in the encoding UTF-8"), remedy)
	}
	c.Note(GuessedEncoding)
	return c.Scratch[from:], nil
}

// withoutFraction turns 7.0 and 7.000e+00 into 7, and leaves other names alone.
func withoutFraction(c *Chunk, name []byte) []byte {
	whole, fraction, found := bytes.Cut(name, []byte("."))
	if !found || !value.IsWholeNumber(text.View(whole)) {
		return name
	}
	if len(bytes.TrimLeft(fraction, "0")) == 0 {
		return whole
	}
	x, err := strconv.ParseFloat(text.View(name), 64)
	if err != nil || x != math.Trunc(x) || math.Abs(x) >= 1<<53 || !bytes.ContainsAny(fraction, "eE") {
		return name
	}
	from := len(c.Scratch)
	c.Scratch = strconv.AppendInt(c.Scratch, int64(x), 10)
	return c.Scratch[from:]
}

// Configure settles how numbers and times are spelled, from the options or else from the sample.
func (r *Rules) Configure(l *Layout, s text.Sample, o *options.Options, v columns.Values) {
	r.charset = s.Charset
	if r.Decimal = o.Decimal; r.Decimal == 0 {
		r.Decimal = columns.CommonMark(v[role.Weight])
	}
	if r.Decimal == ',' {
		l.Details = append(l.Details, "decimal commas")
	}
	if r.style = options.TimeFormats[o.TimeFormat]; o.TimeFormat == "" {
		r.style = l.GuessTimeStyle(v[role.Time])
	}
	if r.WholeIDs = o.Ids == "whole"; o.Ids == "" && !r.Numbers.Only {
		r.WholeIDs = l.GuessWholeIDs(v[role.Src], v[role.Dst])
	}
}

// Plain reports whether a row is just an edge between the names that it holds, so that a fast path may read it.
func (r *Rules) Plain() bool { return true }
