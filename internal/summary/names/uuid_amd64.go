package names

// These are the portable functions in SSE2, which every amd64 processor has.

//go:noescape
func readUUID(body *[16]byte, text *[uuidLength]byte, gap uint64) bool

//go:noescape
func spellUUID(text *[uuidLength]byte, body *[16]byte, gap uint64)
