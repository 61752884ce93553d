// Package role names what a column can mean.
package role

import (
	"bytes"

	"github.com/edgewise/edgewise/internal/summary/update"
)

// Role is what a column means.
type Role int

const (
	Src Role = iota
	Dst
	Weight
	Time
	Op
	Count
	None Role = -1
)

var Names = [Count]string{"src", "dst", "weight", "time", "op"}

func ParseOp(text string) (op update.Op, ok bool) {
	switch text {
	case "+", "+1", "1", "insert", "add":
		return update.Insert, true
	case "-", "-1", "0", "delete", "remove":
		return update.Delete, true
	}
	if lower := string(bytes.ToLower([]byte(text))); lower != text {
		return ParseOp(lower)
	}
	return 0, false
}

func IsSign(field string) bool { return field == "+" || field == "-" }
