package updates

import (
	"bytes"
	"math"
	"strconv"
	"unicode/utf8"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// end is a vertex: a name, or if that is nil, the code of a number. The finder's
// codes for names last only until the next row is added, so they are made last.
type end struct {
	name   []byte
	number uint32
}

func (e end) code(c *Chunk) uint32 {
	if e.name == nil {
		return e.number
	}
	return c.Finder.Code(e.name)
}

// vertex checks the cell of an end, which is not empty.
func (r *Rules) vertex(c *Chunk, cell []byte, side role.Role) (e end, err error) {
	if r.Numbers.Only {
		return r.Numbers.vertex(c, cell, int(side))
	}
	e.name, err = r.name(c, cell, r.prefix[side])
	return e, err
}

func (r *Rules) name(c *Chunk, name []byte, prefix string) (_ []byte, err error) {
	if !isPlainASCII(name) {
		if name, err = r.decodeName(c, name); err != nil {
			return nil, err
		}
	}
	if name[0] == '\'' {
		name = r.unguarded(name)
	}
	if r.WholeIDs {
		name = withoutFraction(c, name)
	}
	if prefix != "" {
		from := len(c.Scratch)
		c.Scratch = append(append(c.Scratch, prefix...), name...)
		name = c.Scratch[from:]
	}
	if len(name) > names.MaxLength {
		return nil, problem.New("a name has %s bytes, and the limit of a name is %s", value.Count(len(name)), value.Count(names.MaxLength))
	}
	return name, nil
}

func (r *Rules) unguarded(cell []byte) []byte {
	if rest := bytes.TrimLeft(cell, "'"); r.Unguard && len(rest) > 0 && len(rest) < len(cell) && bytes.IndexByte([]byte("=+-@\t\r"), rest[0]) >= 0 {
		return cell[1:]
	}
	return cell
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

// withoutFraction turns 7.0, 7e+00 and 7.000e+00 into 7, and leaves other names alone.
func withoutFraction(c *Chunk, name []byte) []byte {
	at := bytes.IndexAny(name, ".eE")
	if at < 0 || !value.IsWholeNumber(text.View(name[:at])) {
		return name
	}
	whole, fraction := name[:at], name[at:]
	if name[at] == '.' && len(bytes.TrimLeft(fraction[1:], "0")) == 0 {
		return whole
	}
	x, err := strconv.ParseFloat(text.View(name), 64)
	if err != nil || x != math.Trunc(x) || math.Abs(x) >= 1<<53 || !bytes.ContainsAny(fraction, "eE") || name[at] != '.' && !bytes.Contains(fraction, []byte("+")) {
		return name
	}
	from := len(c.Scratch)
	c.Scratch = strconv.AppendInt(c.Scratch, int64(x), 10)
	return c.Scratch[from:]
}

// IsPlainName reports whether a name needs no further look.
func IsPlainName(name []byte) bool {
	return len(name) > 0 && len(name) <= names.MaxLength && isPlainASCII(name)
}
