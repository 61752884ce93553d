package columnar

import (
	"encoding/binary"
	"errors"
	"io"

	flatbuffers "github.com/google/flatbuffers/go"

	"github.com/edgewise/edgewise/internal/input/text"
)

// The library makes room for as many fields, keys and buffers as a file claims, and running out of
// memory cannot be recovered from. So the claims are checked first, by their slots in Arrow's tables.

var errClaims = errors.New("its metadata claims more than it can hold")

type flatTable struct{ flatbuffers.Table }

func readFlat(whole *io.SectionReader, at, size int64) flatTable {
	if size < 4 || size > text.MaxToken {
		panic(errClaims)
	}
	data := make([]byte, size)
	if _, err := whole.ReadAt(data, at); err != nil {
		panic(io.ErrUnexpectedEOF)
	}
	return flatTable{flatbuffers.Table{Bytes: data, Pos: flatbuffers.GetUOffsetT(data)}}
}

func (t flatTable) slot(n int) flatbuffers.UOffsetT {
	return flatbuffers.UOffsetT(t.Offset(flatbuffers.VOffsetT(4 + 2*n)))
}

func (t flatTable) at(place flatbuffers.UOffsetT) flatTable {
	return flatTable{flatbuffers.Table{Bytes: t.Bytes, Pos: t.Indirect(place)}}
}

func (t flatTable) child(n int) flatTable { return t.at(t.Pos + t.slot(n)) }

// vector returns where its items are, each of the given size.
func (t flatTable) vector(n, size int) (items []flatbuffers.UOffsetT) {
	if t.slot(n) == 0 {
		return nil
	}
	length := t.VectorLen(t.slot(n))
	if length < 0 || length*size > len(t.Bytes) {
		panic(errClaims)
	}
	for i := range length {
		items = append(items, t.Vector(t.slot(n))+flatbuffers.UOffsetT(i*size))
	}
	return items
}

func checkSchema(schema flatTable) {
	left := 4 * text.MaxFields // fields and keys; tables can be shared, so size alone does not bound them
	var visit func(t flatTable, fields, metadata, depth int)
	visit = func(t flatTable, fields, metadata, depth int) {
		const fieldChildren, fieldMetadata = 5, 6
		if left -= 1 + len(t.vector(metadata, 4)); left < 0 || depth > text.MaxDepth {
			panic(errClaims)
		}
		for _, field := range t.vector(fields, 4) {
			visit(t.at(field), fieldChildren, fieldMetadata, depth+1)
		}
	}
	const schemaFields, schemaMetadata = 1, 2
	visit(schema, schemaFields, schemaMetadata, 0)
}

// checkMessage returns where the next one starts, or 0 after the last.
func checkMessage(whole *io.SectionReader, at int64) (next int64) {
	const kind, header, bodyLength, metadata = 1, 2, 3, 4
	const schema, dictionary, dictionaryData, bufferCounts = 1, 2, 1, 4
	size := int32(-1)
	for tries := 0; size == -1 && tries < 2; tries, at = tries+1, at+4 { // -1 marks that a message follows
		if binary.Read(io.NewSectionReader(whole, at, 4), binary.LittleEndian, &size) != nil || size == 0 {
			return 0
		}
	}
	message := readFlat(whole, at, int64(size))
	message.vector(metadata, 4)
	switch content := message.child(header); message.GetByteSlot(4+2*kind, 0) {
	case schema:
		checkSchema(content)
	case dictionary:
		content = content.child(dictionaryData)
		fallthrough
	default:
		for _, count := range content.vector(bufferCounts, 8) {
			if content.GetUint64(count) > uint64(size) {
				panic(errClaims)
			}
		}
	}
	return at + int64(size) + min(max(message.GetInt64Slot(4+2*bodyLength, 0), 0), whole.Size())
}

// checkArrow panics at a false claim, as the library does at other damage.
func checkArrow(whole *io.SectionReader, isFile bool) {
	if !isFile {
		for at := checkMessage(whole, 0); at > 0; {
			at = checkMessage(whole, at)
		}
		return
	}
	const schema, dictionaries, batches, metadata, blockSize = 1, 2, 3, 4, 24
	var size int32
	end := whole.Size() - int64(4+len("ARROW1"))
	binary.Read(io.NewSectionReader(whole, end, 4), binary.LittleEndian, &size)
	footer := readFlat(whole, end-int64(size), int64(size))
	footer.vector(metadata, 4)
	checkSchema(footer.child(schema))
	for _, block := range append(footer.vector(dictionaries, blockSize), footer.vector(batches, blockSize)...) {
		checkMessage(whole, footer.GetInt64(block))
	}
}
