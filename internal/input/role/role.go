// Package role names what a column can mean.
package role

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
