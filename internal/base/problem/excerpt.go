package problem

import (
	"strconv"
	"strings"
)

// Excerpt cuts a user's text after about most bytes, and spells out what would not show in a message.
func Excerpt(text string, most int) string {
	var out strings.Builder
	for i, r := range text {
		switch {
		case i >= most:
			return out.String() + "..."
		case r == '\t' || strconv.IsPrint(r):
			out.WriteRune(r)
		default:
			out.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return out.String()
}
