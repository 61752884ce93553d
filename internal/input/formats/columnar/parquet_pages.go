package columnar

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math/bits"
	"slices"
	"sync"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/s2"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"github.com/edgewise/edgewise/internal/base/problem"
)

// maxValues is the most values in a page.
const maxValues = 1 << 24

// pages reads one column of one row group.
type pages struct {
	*leaf
	codec          format.CompressionCodec
	in             bufio.Reader
	size           int64 // of all its pages
	packed         *[]byte
	body           []byte
	dictionary     values
	dictionaryBody []byte

	// Of the current page:
	values          values
	texts           []byte  // in place of values, the plain strings that are left
	indexed         bool    // values.ints are places in the dictionary
	levels          []uint8 // empty if nothing can be NULL
	row, rows, next int
}

// open keeps the buffers of an earlier row group. packed is shared with the group's other columns.
func (p *pages) open(whole *io.SectionReader, l *leaf, chunk *format.ColumnMetaData, packed *[]byte) {
	start := chunk.DataPageOffset
	if at := chunk.DictionaryPageOffset; at > 0 && (at < start || start == 0) {
		start = at
	}
	p.packed = packed
	p.leaf, p.codec, p.size, p.row, p.rows = l, chunk.Codec, whole.Size()-start, 0, 0
	p.dictionary.reset()
	p.in.Reset(io.NewSectionReader(whole, start, p.size))
}

// read adds the next rows to a column of a block.
func (p *pages) read(c *column, rows int) error {
	for ; rows > 0; rows, p.row = rows-1, p.row+1 {
		for p.row == p.rows {
			if err := p.nextPage(); err != nil {
				return err
			}
		}
		switch {
		case p.defined > 0 && p.levels[p.row] < p.defined:
			c.addNull()
			continue
		case p.texts != nil:
			end := 4 + int(binary.LittleEndian.Uint32(p.texts))
			if end > len(p.texts) {
				return errFewValues
			}
			if len(c.nulls) == 0 { // guess that the others are as long
				c.data = slices.Grow(c.data, min(rows*(end-4), len(p.texts)))
			}
			c.addText(p.texts[4:end])
			p.texts = p.texts[end:]
		case p.indexed:
			p.add(c, &p.dictionary, int(p.values.ints[p.next]))
		default:
			p.add(c, &p.values, p.next)
		}
		p.next++
	}
	return nil
}

func (p *pages) nextPage() error {
	var header format.PageHeader
	if err := thrift.NewDecoder(new(thrift.CompactProtocol).NewReader(&p.in)).Decode(&header); err != nil {
		return fmt.Errorf("a page lacks its header: %w", err)
	}
	size := int(header.UncompressedPageSize)
	if int64(header.CompressedPageSize) > p.size {
		return io.ErrUnexpectedEOF
	} else if max(size, int(header.CompressedPageSize)) > maxBytes {
		return errLarge
	}
	packed := resize(p.packed, int(header.CompressedPageSize))
	if _, err := io.ReadFull(&p.in, packed); err != nil {
		return err
	}
	if header.CRC != 0 && uint32(header.CRC) != crc32.ChecksumIEEE(packed) {
		return errors.New("a page does not match its checksum")
	}
	switch header.Type {
	case format.DictionaryPage:
		body, err := unpack(p.codec, &p.dictionaryBody, packed, size)
		if err != nil {
			return err
		}
		return p.dictionary.decode(p.SchemaElement, format.Plain, body, int(header.DictionaryPageHeader.V.NumValues))
	case format.DataPage:
		page := &header.DataPageHeader.V
		body, err := unpack(p.codec, &p.body, packed, size)
		if err != nil {
			return err
		}
		var levels []byte
		if p.defined > 0 {
			if page.DefinitionLevelEncoding != format.RLE {
				return errors.New("its levels are in an encoding that was retired")
			}
			length := int(binary.LittleEndian.Uint32(body))
			levels, body = body[4:][:length], body[4:][length:]
		}
		return p.decode(page.Encoding, levels, body, int(page.NumValues))
	case format.DataPageV2:
		page, codec := &header.DataPageHeaderV2.V, p.codec
		before := int(page.RepetitionLevelsByteLength + page.DefinitionLevelsByteLength)
		if page.IsCompressed.Valid && !page.IsCompressed.V {
			codec = format.Uncompressed
		}
		body, err := unpack(codec, &p.body, packed[before:], size-before)
		if err != nil {
			return err
		}
		return p.decode(page.Encoding, packed[page.RepetitionLevelsByteLength:before], body, int(page.NumValues))
	}
	return nil
}

func (p *pages) decode(encoding format.Encoding, levels, body []byte, rows int) (err error) {
	if uint(rows) > maxValues {
		return errLarge
	}
	present := rows
	if p.defined > 0 {
		if p.levels, err = decodeRuns(p.levels[:0], levels, bits.Len8(p.defined), rows); err != nil {
			return err
		}
		present = bytes.Count(p.levels, []byte{p.defined})
	}
	//lint:ignore SA1019 Spark and DuckDB still write the older name
	p.row, p.rows, p.next, p.indexed = 0, rows, 0, encoding == format.PlainDictionary || encoding == format.RLEDictionary
	if p.texts = nil; encoding == format.Plain && p.isString {
		p.texts = body
		return nil
	}
	if p.indexed && present > 0 {
		p.values.ints, err = decodeRuns(p.values.ints[:0], body[1:], int(body[0]), present)
		return err
	}
	return p.values.decode(p.SchemaElement, encoding, body, present)
}

var zstdPages = sync.OnceValue(func() *zstd.Decoder {
	decoder, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(0), zstd.WithDecodeAllCapLimit(true), zstd.WithDecoderMaxMemory(maxBytes))
	return decoder
})

// resize leaves some room, since the pages of a column differ a little in size.
func resize(buffer *[]byte, size int) []byte {
	if cap(*buffer) < size {
		*buffer = make([]byte, size+size/16)
	}
	return (*buffer)[:size:size]
}

// unpack gives at most the bytes that a page claims, in buffer.
func unpack(codec format.CompressionCodec, buffer *[]byte, packed []byte, size int) (body []byte, err error) {
	if body = resize(buffer, size); codec == format.Uncompressed || size == 0 {
		return body[:copy(body, packed)], nil
	}
	var in io.Reader
	switch codec {
	case format.Snappy:
		if claimed, _ := s2.DecodedLen(packed); claimed != size {
			return nil, s2.ErrCorrupt
		}
		return s2.Decode(body, packed)
	case format.Zstd:
		return zstdPages().DecodeAll(packed, (*buffer)[:0])
	case format.Lz4, format.Lz4Raw:
		if codec == format.Lz4 && unpackHadoop(body, packed) {
			return body, nil
		}
		size, err = lz4.UncompressBlock(packed, body)
		return body[:size:size], err
	case format.Brotli:
		in = brotli.NewReader(bytes.NewReader(packed))
	case format.Gzip:
		if in, err = gzip.NewReader(bytes.NewReader(packed)); err != nil {
			return nil, err
		}
	default:
		return nil, problem.Try(problem.New("a column is compressed with %s, which cannot be read", codec), "export it with snappy or zstd")
	}
	_, err = io.ReadFull(in, body)
	return body, err
}

// unpackHadoop reads blocks of LZ4 that each follow their two sizes.
func unpackHadoop(body, packed []byte) bool {
	for len(packed) >= 8 {
		size := int64(binary.BigEndian.Uint32(packed[4:]))
		if size > int64(len(packed)-8) {
			return false
		}
		n, err := lz4.UncompressBlock(packed[8:8+size], body)
		if err != nil || uint32(n) != binary.BigEndian.Uint32(packed) {
			return false
		}
		body, packed = body[n:], packed[8+size:]
	}
	return len(body)+len(packed) == 0
}
