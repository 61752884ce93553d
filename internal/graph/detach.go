package graph

// Detach moves part into a set of its own, in O(n) time. All of part must be in the
// set of stay, which is not among them.
func (u *UnionFind) Detach(part []uint32, stay uint32) {
	link, root := u.link, u.Find(stay)
	size := link[root]
	link[root] = int32(stay)
	link[stay] = size + int32(len(part))
	// Once every vertex points straight at its root, none depends on one that leaves.
	u.largest = len(part)
	for v, parent := range link {
		if parent < 0 {
			u.largest = max(u.largest, int(-parent))
		} else {
			link[v] = int32(u.Find(uint32(parent)))
		}
	}
	for _, v := range part {
		link[v] = int32(part[0])
	}
	link[part[0]] = -int32(len(part))
	u.sets++
}
