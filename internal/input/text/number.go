package text

import (
	"bytes"
	"errors"
	"math"
	"net/netip"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/edgewise/edgewise/internal/base/problem"
)

// WholeNumber reads up to 18 digits, and nothing else.
func WholeNumber(text []byte) (n int64, ok bool) {
	for _, b := range text {
		if !IsDigit(b) {
			return 0, false
		}
		n = n*10 + int64(b-'0')
	}
	return n, len(text) > 0 && len(text) <= 18
}

// ParseWeight reads a finite number whose decimal mark is the given one, if that is not 0.
func ParseWeight(text []byte, decimal byte) (float64, error) {
	if x, ok := shortDecimal(text, decimal); ok {
		return x, nil
	}
	x, err := strconv.ParseFloat(View(text), 64)
	if err != nil || decimal == ',' || bytes.ContainsAny(text, goSyntax) {
		var plain string
		if plain, err = plainNumber(View(text), decimal); err != nil {
			return 0, err
		}
		x, err = strconv.ParseFloat(plain, 64)
	}
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return 0, problem.New("the weight %q is not a finite number", Shown(View(text)))
	}
	if err != nil {
		return 0, notANumber(View(text))
	}
	return x, nil
}

// goSyntax marks what strconv takes and no data file means, as in 0x1p4.
const goSyntax = "xX_"

func notANumber(text string) error {
	return problem.Try(problem.New("the weight %q is not a number", Shown(text)),
		"correct it, give weight='' to read no weights, or pass over bad rows with on_error='skip'")
}

// shortDecimal reads up to 15 digits, which one exact division turns into the nearest float64.
func shortDecimal(text []byte, decimal byte) (float64, bool) {
	if decimal == 0 {
		decimal = '.'
	}
	var digits int64
	places := -1
	for i, b := range text {
		switch {
		case IsDigit(b):
			digits = digits*10 + int64(b-'0')
		case b == decimal && places < 0 && len(text) > 1:
			places = len(text) - i - 1
		default:
			return 0, false
		}
	}
	if len(text) > 15 || len(text) == 0 {
		return 0, false
	}
	if places <= 0 {
		return float64(digits), true
	}
	return float64(digits) / math.Pow10(places), true
}

var Typography = strings.NewReplacer("\u2212", "-", noBreak, " ", "\xa0", " ", "\u202f", " ", "\u2009", " ", "'", " ", "\u2019", " ")

// accountants write a negative number in brackets, or with the sign last.
var accountants = Pattern(`^\(([\d., ]+)\)$|^([\d., ]+)-$`)

var fortran = Pattern(`^[-+]?\d*\.\d*[dD][-+]?\d+$`)

// IsAddress reports whether text is an IP address, which could pass for a number parted into thousands.
func IsAddress(text string) bool {
	_, err := netip.ParseAddr(text)
	return err == nil
}

// plainNumber respells a number as a spreadsheet shows it in the way that strconv reads.
func plainNumber(text string, decimal byte) (string, error) {
	plain := strings.TrimSpace(width.Narrow.String(Typography.Replace(text)))
	if match := accountants().FindStringSubmatch(plain); match != nil {
		plain = "-" + match[1] + match[2]
	}
	if strings.ContainsAny(plain, goSyntax) {
		return "", notANumber(text)
	}
	if fortran().MatchString(plain) {
		return strings.NewReplacer("D", "e", "d", "e").Replace(plain), nil
	}
	if decimal == 0 {
		if IsAddress(plain) {
			return "", notANumber(text)
		}
		if decimal = DecimalMark(plain); decimal == 0 && strings.Contains(plain, ",") {
			return "", problem.Try(problem.New("the comma in the weight %q could be a decimal mark or part thousands", Shown(text)),
				"give decimal=',' or decimal='.'")
		}
	}
	mark, separator := ".", ","
	if decimal == ',' {
		mark, separator = ",", "."
	}
	whole, fraction, hasFraction := strings.Cut(plain, mark)
	whole = strings.ReplaceAll(whole, separator, " ")
	if strings.Contains(whole, " ") && !isGrouped(whole) {
		if strings.Trim(plain, "0123456789+-.,") != "" || strings.Contains(plain, " ") {
			return "", notANumber(text)
		}
		return "", problem.New("the weight %q does not have the decimal mark of the others, which is '%s'", Shown(text), mark)
	}
	if whole = strings.ReplaceAll(whole, " ", ""); hasFraction {
		return whole + "." + fraction, nil
	}
	return whole, nil
}

// isGrouped reports whether spaces part a whole number into thousands.
func isGrouped(whole string) bool {
	groups := strings.Split(strings.TrimLeft(whole, "+-"), " ")
	for i, group := range groups {
		if _, ok := WholeNumber([]byte(group)); !ok || len(group) > 3 || i > 0 && len(group) < 3 {
			return false
		}
	}
	return groups[0][0] != '0'
}

// DecimalMark returns the decimal mark that a number shows, or 0 if it has none or is like 1,250.
func DecimalMark(text string) byte {
	last := strings.LastIndexAny(text, ".,")
	if last < 0 {
		return 0
	}
	mark := text[last]
	switch {
	case strings.IndexByte(text, mark) < last:
		return '.' + ',' - mark
	case !strings.Contains(text, " ") && isGrouped(text[:last]+" "+text[last+1:]):
		return 0
	}
	return mark
}

// IsNumber reports whether text is a number in any spelling, finite or not.
func IsNumber(text string) bool {
	if _, err := strconv.ParseFloat(text, 64); !errors.Is(err, strconv.ErrSyntax) {
		return !strings.ContainsAny(text, goSyntax)
	}
	if !strings.ContainsFunc(text, unicode.IsDigit) || IsAddress(text) {
		return false
	}
	_, point := ParseWeight([]byte(text), '.')
	_, comma := ParseWeight([]byte(text), ',')
	return point == nil || comma == nil
}

// WholeNumbers reads as many of a line's numbers as it takes to tell one format from another.
func WholeNumbers(line []byte) (numbers []int64, ok bool) {
	const enough = 64
	for field := range bytes.FieldsSeq(line) {
		n, ok := WholeNumber(field)
		if !ok {
			return nil, false
		}
		if numbers = append(numbers, n); len(numbers) == enough {
			break
		}
	}
	return numbers, true
}

func InRange(low, high float64) func(string) bool {
	return func(text string) bool {
		x, err := strconv.ParseFloat(text, 64)
		return err == nil && math.Abs(x) >= low && math.Abs(x) < high
	}
}
