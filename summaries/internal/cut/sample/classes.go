// Package sample thins a graph so that every cut keeps its weight, nearly.
//
// A hash gives each edge a level, and the edges of level l or more are a sample of one
// in 2^l. Vertices that this sample shows to be k-connected form a class of level l.
// Inside such a class the edges of lower levels are not needed: each sampled edge stands
// for 2^l. This is sampling by connectivity (Fung, Hariharan, Harvey and Panigrahi, 2011),
// with the connectivity read from the sparser samples (Ahn, Guha and McGregor, 2012).
package sample

import (
	"math/bits"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/summary/names"
)

const (
	// Levels is the number of levels that an edge can have.
	Levels = 64

	levelSalt = 0x6375742d6c65766c
)

// Draw is the hash of an edge that decides its level. It is part of the stored format.
func Draw(keyU, keyV uint64) uint64 { return names.EdgeHash(keyU, keyV, levelSalt) }

// Level is at least l with probability min(1, weight/2^l). The weight is positive.
func Level(draw uint64, weight uint32) int {
	if weight == 1 {
		return bits.LeadingZeros32(uint32(draw >> 32))
	}
	return bits.Len64(uint64(weight)<<32/(draw>>32+1)) - 1
}

// Classes labels the vertices at each level from 1 up, with the least member of their class.
// Each level's classes split those of the level below. A vertex past the end of its
// level's labels, or at a level past the last, is alone.
type Classes [][]uint32

func (c Classes) at(level int) []uint32 {
	if level < 1 || level > len(c) {
		return nil
	}
	return c[level-1]
}

// joined reports whether u and v are in one class at a level.
func (c Classes) joined(level int, u, v uint32) bool {
	labels := c.at(level)
	return u == v || int(max(u, v)) < len(labels) && labels[u] == labels[v]
}

// depth returns the highest level at which u and v are in one class, or 0.
func (c Classes) depth(u, v uint32) (level int) {
	for c.joined(level+1, u, v) {
		level++
	}
	return level
}

func (c Classes) bytes() (total int64) {
	for _, labels := range c {
		total += 4 * int64(cap(labels))
	}
	return total
}

func (c Classes) encode(w *codec.Writer) {
	w.Len(len(c))
	for _, labels := range c {
		codec.WriteSlice(w, labels)
	}
}

func decodeClasses(r *codec.Reader, vertices int) (c Classes) {
	for below := range r.Items() {
		labels := codec.ReadSlice[uint32](r)
		r.Check(below+1 < Levels && len(labels) <= vertices, "there are too many classes")
		for v, label := range labels {
			least := int(label) <= v && labels[label] == label
			r.Check(least && (below == 0 || c.joined(below, uint32(v), label)), "the classes are not nested")
		}
		c = append(c, labels)
	}
	return c
}
