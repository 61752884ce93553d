package graph

// NextApart returns the first index, from start on, at which src and dst are in different
// sets, or else len(src). Most edges of a long stream join two children of one root, and
// those cost two loads and no branch that is hard to predict.
func (u *UnionFind) NextApart(src, dst []uint32, start int) int {
	link := u.link
	above := func(v uint32) uint32 {
		parent := link[v]
		atRoot := uint32(parent >> 31)
		return v&atRoot | uint32(parent)&^atRoot
	}
	dst = dst[:len(src)]
	for i := start; i < len(src); i++ {
		if a, b := src[i], dst[i]; above(a) != above(b) && u.Find(a) != u.Find(b) {
			return i
		}
	}
	return len(src)
}
