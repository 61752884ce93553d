package text

import (
	"bufio"
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/edgewise/edgewise/internal/base/problem"
)

const ByteOrderMark = "\ufeff"

// Charset says how far the text's encoding is known.
type Charset uint8

const (
	assumedUTF8 Charset = iota // a name that is not UTF-8 is tried as Windows-1252
	StatedUTF8
	Converted // bytes that could not be converted have become U+FFFD
)

var markedEncodings = []struct {
	name, mark string
	encoding   encoding.Encoding
}{
	{"UTF-8", ByteOrderMark, unicode.UTF8},
	{"UTF-32LE", "\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"UTF-32BE", "\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"UTF-16LE", "\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"UTF-16BE", "\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// encodingAliases holds the names that Python and Windows use and the standards do not.
var encodingAliases = map[string]string{
	"latin-1": "latin1", "utf16": "utf-16le", "utf-16-le": "utf-16le", "utf-16-be": "utf-16be", "utf-8-sig": "utf-8",
	"utf-32": "utf-32le", "cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "macroman": "macintosh",
}

func FindEncoding(name string) (encoding.Encoding, string, error) {
	label := strings.ToLower(name)
	if standard, ok := encodingAliases[strings.ReplaceAll(label, "_", "-")]; ok {
		label = standard
	}
	for _, marked := range markedEncodings {
		if strings.EqualFold(label, marked.name) {
			return marked.encoding, marked.name, nil
		}
	}
	found, err := htmlindex.Get(label)
	if err != nil {
		found, _ = ianaindex.IANA.Encoding(label)
	}
	if found == nil || found == encoding.Replacement {
		return nil, "", problem.Suggest(problem.New("there is no encoding '%s'", name), name,
			[]string{"utf-8", "utf-16", "latin1", "cp1250", "cp1251", "cp1252", "gbk", "big5", "shift_jis", "euc-kr"})
	}
	return found, name, nil
}

// ToUTF8 converts text that starts with head. A byte-order mark outranks the encoding chosen, which may be nil.
func ToUTF8(in *bufio.Reader, head []byte, chosen encoding.Encoding, name string) (*bufio.Reader, Charset, string, error) {
	if chosen == nil {
		if name = unmarkedUTF16(head); name != "" {
			chosen, _, _ = FindEncoding(name)
		}
	}
	for _, marked := range markedEncodings {
		if HasMagic(head, marked.mark) {
			in.Discard(len(marked.mark))
			chosen, name = marked.encoding, marked.name
			break
		}
	}
	switch chosen {
	case nil:
		if isBinary(head) {
			return nil, 0, "", problem.Try(problem.New("this is binary data, in no format that can be read"),
				"export its edges as CSV, or give the format or the encoding")
		}
		return in, assumedUTF8, "", nil
	case unicode.UTF8:
		return in, StatedUTF8, "UTF-8", nil
	}
	return bufio.NewReader(transform.NewReader(in, chosen.NewDecoder())), Converted, name, nil
}

// unmarkedUTF16 recognises text that is mostly ASCII by the zero bytes between its letters.
func unmarkedUTF16(head []byte) string {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case len(head) < 6:
	case 4*zeros[1] > len(head) && 16*zeros[0] < zeros[1]:
		return "UTF-16LE"
	case 4*zeros[0] > len(head) && 16*zeros[1] < zeros[0]:
		return "UTF-16BE"
	}
	return ""
}

// isBinary lets a stray control code pass, to be reported with its line.
func isBinary(head []byte) bool {
	controls := 0
	for _, b := range head {
		if b < '\t' {
			controls++
		}
	}
	return controls > 1+len(head)/64 && bytes.IndexByte(head, 0) >= 0
}

// AppendWindows1252 reads the bytes that are not UTF-8 as Windows-1252. It reports false if one
// is in a long run of bytes beyond ASCII, which is how other alphabets look in their code pages.
func AppendWindows1252(to, from []byte) (text []byte, plausible bool) {
	const longestRun = 3
	run, guessed, plausible := 0, false, true
	for len(from) > 0 {
		r, size := utf8.DecodeRune(from)
		if run += size; r < utf8.RuneSelf {
			run, guessed = 0, false
		} else if size == 1 {
			r, guessed = charmap.Windows1252.DecodeByte(from[0]), true
		}
		plausible = plausible && !(guessed && (run > longestRun || r == utf8.RuneError))
		to, from = utf8.AppendRune(to, r), from[size:]
	}
	return to, plausible
}
