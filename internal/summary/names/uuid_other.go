//go:build !amd64

package names

func readUUID(body *[16]byte, text *[uuidLength]byte, gap uint64) bool {
	return readUUIDPortably(body, text, gap)
}

func spellUUID(text *[uuidLength]byte, body *[16]byte, gap uint64) {
	spellUUIDPortably(text, body, gap)
}
