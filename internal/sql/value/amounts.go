package value

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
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

// ParseSize reads a number of bytes. KB, MB, GB and TB are powers of 1000; KiB, K and so on, of 1024.
func ParseSize(text string) (int64, error) {
	text = strings.ToUpper(strings.TrimSpace(text))
	number := strings.TrimRight(text, "KMGTIB")
	scale := map[string]float64{
		"": 1, "B": 1, "KB": 1e3, "MB": 1e6, "GB": 1e9, "TB": 1e12,
		"K": 1 << 10, "M": 1 << 20, "G": 1 << 30, "T": 1 << 40, "KIB": 1 << 10, "MIB": 1 << 20, "GIB": 1 << 30, "TIB": 1 << 40,
	}[text[len(number):]]
	size, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if size *= scale; err != nil || !(size >= 1 && size <= 1<<60) {
		return 0, errors.New("expected a size such as 500MB or 2GB")
	}
	return int64(size), nil
}
