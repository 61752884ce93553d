package names

//go:noescape
func prefetchEntries(table *uint32, mask uint32, places []uint32)

//go:noescape
func prefetchNames(names []Packed)
