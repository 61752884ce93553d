package names

import (
	"encoding/binary"

	"github.com/edgewise/edgewise/internal/base/codec"
)

// Encode writes the names from id first on. This is a stored format: a count of blocks, and then each
// as a slice of bytes. A block holds up to 256 packed names, each after its length as a varint.
func (d *Dict) Encode(w *codec.Writer, first int) {
	const perBlock = 256
	var block []byte
	w.Len((d.Len() - first + perBlock - 1) / perBlock)
	for ; first < d.Len(); first += perBlock {
		block = block[:0]
		for id := first; id < min(first+perBlock, d.Len()); id++ {
			name := d.at(uint32(id))
			block = append(binary.AppendUvarint(block, uint64(len(name))), name...)
		}
		codec.WriteSlice(w, block)
	}
}

// Decode adds the names that Encode wrote. Format 1 has a count of names, and each as it was written.
func (d *Dict) Decode(r *codec.Reader) {
	const repeated = "a vertex name appears twice"
	var names []Packed
	var homes []uint32
	var hashes []hash
	for range r.Items() {
		if r.Format == 1 {
			name, next := r.String(), d.count
			if r.Check(name != "" && len(name) <= MaxLength, "a vertex name is empty or too long") {
				r.Check(int(d.Intern(name)) == next, repeated)
			}
			continue
		}
		names, homes, hashes = d.splitBlock(r, names[:0]), homes[:0], hashes[:0]
		for _, name := range names {
			h := hashOf(name)
			homes, hashes = append(homes, uint32(h)), append(hashes, h)
		}
		prefetch(d.slots, homes)
		for i, name := range names {
			id, next := Dropped, d.count
			if n, ok := name.number(); ok {
				id = d.InternNumber(n)
			} else {
				id = d.intern(name, hashes[i])
			}
			r.Check(int(id) == next, repeated)
		}
	}
}

// splitBlock reads a block, and appends its names as far as they are sound.
func (d *Dict) splitBlock(r *codec.Reader, names []Packed) []Packed {
	var buffer [128]byte
	spelled := buffer[:0]
	for block := codec.ReadSlice[byte](r); len(block) > 0; {
		length, width := binary.Uvarint(block)
		if !r.Check(width > 0 && length <= uint64(len(block)-width) && Packed(block[width:][:length]).hasFormsLength(), "a vertex name is malformed") {
			break
		}
		name := Packed(block[width:][:length])
		spelled = name.Append(spelled[:0])
		d.packing = pack(d.packing[:0], view(spelled))
		if !r.Check(len(spelled) <= MaxLength && string(d.packing) == string(name), "a vertex name is too long, or is not in its own form") {
			break
		}
		names, block = append(names, name), block[width+len(name):]
	}
	return names
}

func (p Packed) hasFormsLength() bool {
	if len(p) < 2 {
		return false
	}
	switch length := len(p) - 1; p[0] {
	case wordForm:
		return length == 4
	case negativeForm, largeForm:
		return length == 8
	case uuidForm, upperUUIDForm:
		return length == 16
	case hexForm, upperHexForm, prefixedHexForm:
		return length >= 4
	}
	return p[0] == textForm
}
