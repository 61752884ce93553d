package graph

// InLargest lists the vertices of the k largest sets, and of any that tie with the last.
// It returns nil if they are more than most, or if leaders are already kept for all sets.
func (u *UnionFind) InLargest(k, most int) []uint32 {
	if u.largest > most || u.leaders != nil && u.leaders.of[ByName] != nil {
		return nil
	}
	bySize := make([]int, u.largest+1)
	for _, link := range u.link {
		bySize[max(-link, 0)]++
	}
	least, count := u.largest+1, 0
	for ; k > 0 && least > 1; k -= bySize[least] {
		least--
		count += least * bySize[least]
	}
	if count > most {
		return nil
	}
	// Each pass reaches at least one level further down the trees. The marks fit a cache that the links do not.
	marked, members := make([]uint64, len(u.link)/64+1), make([]uint32, 0, count)
	has := func(v int32) bool { return marked[v/64]>>(v%64)&1 != 0 }
	for len(members) < count {
		for v, link := range u.link {
			if (int(-link) >= least || has(max(link, 0)) && link >= 0) && !has(int32(v)) {
				marked[v/64] |= 1 << (v % 64)
				members = append(members, uint32(v))
			}
		}
	}
	return members
}
