package instant

import (
	"strings"
	"time"
)

// calendar collects the parts of a date in whatever order they are written.
type calendar struct {
	rest     string    // the text that is still to be read
	numbers  [3]string // the year, month and day that were written as numbers
	count    int
	month    int // written as a word
	dotted   bool
	hasClock bool
	hour     int
	micros   int64 // past the hour
	hasZone  bool
	offset   int // seconds east of UTC
}

// zones holds the abbreviations that RFC 2822 defines, and those of Europe that mean one thing.
var zones = []struct {
	name  string
	hours int
}{
	{"Z", 0}, {"UTC", 0}, {"UT", 0}, {"GMT", 0}, {"CET", 1}, {"CEST", 2}, {"EET", 2}, {"EEST", 3},
	{"EST", -5}, {"EDT", -4}, {"CST", -6}, {"CDT", -5}, {"MST", -7}, {"MDT", -6}, {"PST", -8}, {"PDT", -7},
}

func (s Style) date(text string) (micros int64, ok, ambiguous bool) {
	c := calendar{rest: text}
	for c.rest != "" {
		if !c.readPart() {
			return 0, false, false
		}
	}
	year, month, day, ambiguous := c.arrange(s.Order)
	midnight := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if month < 1 || month > 12 || midnight.Day() != day || ambiguous {
		return 0, false, ambiguous
	}
	return (midnight.Unix()+int64(c.hour*3600-c.offset))*1e6 + c.micros, true, false
}

func (c *calendar) readPart() bool {
	switch first := c.rest[0]; {
	case isDigit(first):
		return c.readNumber()
	case isLetter(first):
		return c.readWord(c.take(isLetter))
	case c.hasClock && (first == '+' || first == '-'):
		return c.readOffset()
	case first == '.':
		c.dotted = true
	case strings.IndexByte(" ,/-:", first) < 0:
		return c.skip("\u00a0") || c.skip("\u202f")
	}
	c.rest = c.rest[1:]
	return true
}

func (c *calendar) readNumber() bool {
	digits := c.take(isDigit)
	switch {
	case c.count == 0 && c.month == 0 && (len(digits) == 8 || len(digits) == 14):
		c.numbers, c.count = [3]string{digits[:4], digits[4:6], digits[6:8]}, 3
		return len(digits) == 8 || c.setClock(digits[8:10], digits[10:12], digits[12:])
	case len(digits) <= 2 && c.skip(":"):
		minute, second := c.take(isDigit), "00"
		if c.skip(":") {
			second = c.take(isDigit)
		} else if strings.HasPrefix(c.rest, ".") {
			return false // minutes and seconds, or a fraction of a minute
		}
		return c.setClock(digits, minute, second)
	case c.count == 3 || c.count == 2 && c.month != 0:
		if len(digits) <= 2 {
			return c.setClock(digits, "00", "00")
		}
		return len(digits) == 4 && c.setClock(digits[:2], digits[2:], "00") ||
			len(digits) == 6 && c.setClock(digits[:2], digits[2:4], digits[4:])
	}
	c.numbers[c.count] = digits
	c.count++
	return len(digits) <= 2 || len(digits) == 4
}

func (c *calendar) setClock(hour, minute, second string) bool {
	if c.hasClock || len(minute) != 2 || len(second) != 2 {
		return false
	}
	c.hasClock, c.hour = true, whole(hour)
	c.micros = int64(whole(minute)*60+whole(second)) * 1e6
	if len(c.rest) > 1 && isDigit(c.rest[1]) && (c.skip(".") || c.skip(",")) {
		fraction := c.take(isDigit)
		for i, unit := 0, int64(1e5); i < len(fraction) && unit > 0; i, unit = i+1, unit/10 {
			c.micros += int64(fraction[i]-'0') * unit
		}
	}
	return whole(minute) < 60 && whole(second) <= 60 && (c.hour < 24 || c.hour == 24 && c.micros == 0)
}

func (c *calendar) readOffset() bool {
	sign := 1
	if !c.skip("+") && c.skip("-") {
		sign = -1
	}
	hours, minutes := c.take(isDigit), "00"
	if len(hours) == 4 {
		hours, minutes = hours[:2], hours[2:]
	} else if c.skip(":") {
		minutes = c.take(isDigit)
	}
	if c.offset != 0 || hours == "" || len(hours) > 2 || len(minutes) != 2 {
		return false
	}
	c.hasZone, c.offset = true, sign*(whole(hours)*3600+whole(minutes)*60)
	return whole(hours) < 24 && whole(minutes) < 60
}

func (c *calendar) readWord(word string) bool {
	for _, filler := range [...]string{"t", "at", "of", "st", "nd", "rd", "th"} {
		if len(word) == len(filler) && strings.EqualFold(word, filler) {
			return true
		}
	}
	for _, zone := range zones {
		if strings.EqualFold(word, zone.name) {
			if !c.hasZone {
				c.hasZone, c.offset = true, zone.hours*3600
			}
			return true
		}
	}
	if afternoon := strings.EqualFold(word, "pm"); afternoon || strings.EqualFold(word, "am") {
		valid := c.hasClock && c.hour >= 1 && c.hour <= 12
		if c.hour %= 12; afternoon {
			c.hour += 12
		}
		return valid
	}
	for month := time.January; month <= time.December; month++ {
		if abbreviates(word, month.String()) && c.month == 0 {
			c.month = int(month)
			return true
		}
	}
	for day := time.Sunday; day <= time.Saturday; day++ {
		if abbreviates(word, day.String()) {
			return true
		}
	}
	return false
}

// arrange tells the year, month and day apart. The month is 0 if they make no date.
func (c *calendar) arrange(order Order) (year, month, day int, ambiguous bool) {
	a, b, last := whole(c.numbers[0]), whole(c.numbers[1]), whole(c.numbers[2])
	yearFirst := len(c.numbers[0]) == 4
	switch {
	case c.month != 0 && c.count == 2 && yearFirst:
		return a, c.month, b, false
	case c.month != 0 && c.count == 2:
		return fullYear(c.numbers[1]), c.month, a, false
	case c.month != 0 || c.count != 3:
		return 0, 0, 0, false
	case yearFirst:
		return a, b, last, false
	}
	if order == Unsettled {
		switch {
		case a > 12 || a == b:
			order = DayFirst
		case b > 12:
			order = MonthFirst
		case c.dotted: // nobody who writes the month first writes it with dots
			order = DayFirst
		}
	}
	if order == DayFirst {
		a, b = b, a
	}
	return fullYear(c.numbers[2]), a, b, order == Unsettled && a > 0 && b > 0
}

// fullYear reads a year of two digits as POSIX does: from 1969 to 2068.
func fullYear(digits string) int {
	switch year := whole(digits); {
	case len(digits) > 2:
		return year
	case year >= 69:
		return 1900 + year
	default:
		return 2000 + year
	}
}

func (c *calendar) take(belongs func(byte) bool) string {
	n := 0
	for n < len(c.rest) && belongs(c.rest[n]) {
		n++
	}
	taken := c.rest[:n]
	c.rest = c.rest[n:]
	return taken
}

func (c *calendar) skip(prefix string) (found bool) {
	c.rest, found = strings.CutPrefix(c.rest, prefix)
	return found
}

func abbreviates(word, name string) bool {
	return len(word) >= 3 && len(word) <= len(name) && strings.EqualFold(word, name[:len(word)])
}

func isLetter(c byte) bool { return (c|0x20)-'a' < 26 }

func whole(digits string) int {
	n := 0
	for i := range len(digits) {
		n = n*10 + int(digits[i]-'0')
	}
	return n
}
