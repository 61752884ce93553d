package names

import "slices"

// readUUIDPortably packs the digits of a UUID, and reports whether they are digits of one case.
func readUUIDPortably(body *[16]byte, text *[uuidLength]byte, gap uint64) bool {
	a, wrongA := readHex(little.Uint64(text[:]), gap)
	b, wrongB := readHex(uint64(little.Uint32(text[9:]))|uint64(little.Uint32(text[14:]))<<32, gap)
	c, wrongC := readHex(uint64(little.Uint32(text[19:]))|uint64(little.Uint32(text[24:]))<<32, gap)
	d, wrongD := readHex(little.Uint64(text[28:]), gap)
	little.PutUint64(body[:], a|b<<32)
	little.PutUint64(body[8:], c|d<<32)
	return wrongA|wrongB|wrongC|wrongD == 0
}

func appendUUID(to []byte, body *[16]byte, gap uint64) []byte {
	to = slices.Grow(to, uuidLength)[:len(to)+uuidLength]
	spellUUID((*[uuidLength]byte)(to[len(to)-uuidLength:]), body, gap)
	return to
}

func spellUUIDPortably(text *[uuidLength]byte, body *[16]byte, gap uint64) {
	b, c := spellHex(little.Uint32(body[4:]), gap), spellHex(little.Uint32(body[8:]), gap)
	little.PutUint64(text[:], spellHex(little.Uint32(body[:]), gap))
	little.PutUint32(text[9:], uint32(b))
	little.PutUint32(text[14:], uint32(b>>32))
	little.PutUint32(text[19:], uint32(c))
	little.PutUint32(text[24:], uint32(c>>32))
	little.PutUint64(text[28:], spellHex(little.Uint32(body[12:]), gap))
	text[8], text[13], text[18], text[23] = '-', '-', '-', '-'
}
