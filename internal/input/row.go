package input

import (
	"bytes"
	"errors"
	"math"
	"strconv"
	"unicode/utf8"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/instant"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// role is what a column means.
type role int

const (
	srcRole role = iota
	dstRole
	weightRole
	timeRole
	opRole
	roles
	noRole role = -1
)

var roleNames = [roles]string{"src", "dst", "weight", "time", "op"}

// cells holds a row's text by role. An empty cell is the same as none.
type cells [roles][]byte

// rules say how cells become an update.
type rules struct {
	charset  charset
	numbers  numbering
	unguard  bool // take off the ' that keeps a spreadsheet from running a name as a formula
	wholeIDs bool // 7.0 names the vertex 7
	decimal  byte // the decimal mark, or 0 if nothing has shown it
	style    instant.Style
}

func (r *rules) addRow(c *chunk, row *cells) (err error) {
	op, weight, time := update.Insert, math.NaN(), int64(update.NoTime)
	if text := view(row[opRole]); text != "" {
		var ok bool
		if op, ok = parseOp(text); !ok {
			return problem.Try(problem.New("%q is not an op", shown(text)), "write +, +1, 1, insert or add, or -, -1, 0, delete or remove")
		}
	}
	src, err := r.code(c, row[srcRole], srcRole)
	if err != nil {
		return err
	}
	dst, err := r.code(c, row[dstRole], dstRole)
	if err != nil {
		return err
	}
	if len(row[weightRole]) > 0 {
		if weight, err = parseWeight(row[weightRole], r.decimal); err != nil {
			return err
		}
	}
	if len(row[timeRole]) > 0 {
		if time, err = r.style.Parse(view(row[timeRole])); err != nil {
			return timeError(err)
		}
	}
	switch {
	case op != update.Insert:
	case math.IsNaN(weight):
		c.note(withoutWeight)
	default:
		c.note(withWeight)
	}
	c.add(src, dst, op, weight, time)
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
func (r *rules) code(c *chunk, name []byte, side role) (uint32, error) {
	switch {
	case len(name) == 0:
		return 0, problem.New("%s is empty", roleNames[side])
	case r.numbers.only:
		return r.numbers.code(c, name, int(side))
	}
	if !isPlainASCII(name) {
		var err error
		if name, err = r.decodeName(c, name); err != nil {
			return 0, err
		}
	}
	if r.unguard && name[0] == '\'' {
		if rest := bytes.TrimLeft(name, "'"); len(rest) > 0 && bytes.IndexByte([]byte("=+-@\t\r"), rest[0]) >= 0 {
			name = name[1:]
		}
	}
	if r.wholeIDs {
		name = withoutFraction(c, name)
	}
	if len(name) > names.MaxLength {
		return 0, problem.New("%s has %s bytes, and the limit of a name is %s", roleNames[side], value.Count(len(name)), value.Count(names.MaxLength))
	}
	return c.finder.Code(name), nil
}

// isPlainASCII also rules out NUL.
func isPlainASCII(text []byte) bool {
	var marks uint64
	if len(text) >= 8 {
		last := word(text[len(text)-8:])
		for marks = last | (last - eachByte); len(text) > 8; text = text[8:] {
			marks |= word(text) | (word(text) - eachByte)
		}
		return marks&highBits == 0
	}
	for _, b := range text {
		marks |= uint64(b | (b - 1))
	}
	return marks&highBits == 0
}

func (r *rules) decodeName(c *chunk, name []byte) ([]byte, error) {
	const remedy = "give the file's own, such as encoding='cp1251' or encoding='gbk'"
	switch {
	case bytes.IndexByte(name, 0) >= 0:
		return nil, problem.New("a name holds a NUL byte")
	case r.charset == converted && bytes.ContainsRune(name, utf8.RuneError):
		return nil, problem.Try(problem.New("a name is not valid in the encoding"), remedy)
	case utf8.Valid(name):
		return name, nil
	}
	from := len(c.scratch)
	var plausible bool
	if c.scratch, plausible = appendWestern(c.scratch, name); !plausible || r.charset == statedUTF8 {
		return nil, problem.Try(problem.New("a name is not in the encoding UTF-8"), remedy)
	}
	c.note(westernName)
	return c.scratch[from:], nil
}

// withoutFraction turns 7.0 and 7.000e+00 into 7, and leaves other names alone.
func withoutFraction(c *chunk, name []byte) []byte {
	whole, fraction, found := bytes.Cut(name, []byte("."))
	if !found || !value.IsWholeNumber(view(whole)) {
		return name
	}
	if len(bytes.TrimLeft(fraction, "0")) == 0 {
		return whole
	}
	x, err := strconv.ParseFloat(view(name), 64)
	if err != nil || x != math.Trunc(x) || math.Abs(x) >= 1<<53 || !bytes.ContainsAny(fraction, "eE") {
		return name
	}
	from := len(c.scratch)
	c.scratch = strconv.AppendInt(c.scratch, int64(x), 10)
	return c.scratch[from:]
}
