package value

import (
	"fmt"
	"strconv"
)

// Count spells a number for a message, with commas between the thousands.
func Count[N ~int | ~int64](n N) string {
	text := strconv.FormatInt(int64(n), 10)
	for i := len(text) - 3; i > 0 && text[i-1] != '-'; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// Counted spells a number with its noun: "1 edge", "2,000 edges", "3 vertices".
func Counted[N ~int | ~int64](n N, noun string) string {
	switch {
	case n == 1:
	case noun == "vertex":
		noun = "vertices"
	case noun == "copy":
		noun = "copies"
	default:
		noun += "s"
	}
	return Count(n) + " " + noun
}

// Size spells a number of bytes for a message.
func Size(bytes float64) string {
	if bytes < 1024 {
		return fmt.Sprintf("%.0f B", bytes)
	}
	const prefixes = "KMGTPE"
	i := 0
	for bytes /= 1024; bytes >= 1024 && i < len(prefixes)-1; i++ {
		bytes /= 1024
	}
	return fmt.Sprintf("%.1f %ciB", bytes, prefixes[i])
}
