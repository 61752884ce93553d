package output

import (
	"cmp"
	"encoding/binary"
	"hash/crc32"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/klauspost/compress/s2"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// A row group is written when it has so many rows or bytes, and is cut into pages of pageLength rows.
const groupRows, groupBytes = 1 << 17, 64 << 20

// parquet writes plain pages, compressed with Snappy, in columns that may hold NULL.
// The first row group settles the types that the query leaves open.
type parquet struct {
	sink
	columns      []string
	types        []value.Type
	waiting      batch.Batch
	waitingBytes int64
	written      int64
	page, packed []byte
	footer       format.FileMetaData
}

func newParquet(s sink, columns []string) Writer {
	s.add("PAR1")
	return &parquet{sink: s, columns: columns, footer: format.FileMetaData{Version: 1, CreatedBy: "edgewise"}}
}

func (p *parquet) Row(cells []any) error { return p.Batch(batch.Of([][]any{cells}, len(cells))) }

func (p *parquet) Batch(b *batch.Batch) error {
	for from := 0; from < b.Len; from += pageLength {
		part := b.Slice(from, min(from+pageLength, b.Len))
		p.waiting.Append(part)
		if p.waitingBytes += part.Bytes(); p.waiting.Len >= groupRows || p.waitingBytes >= groupBytes {
			if err := p.writeGroup(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *parquet) settleTypes() {
	p.footer.Schema = append(p.footer.Schema, format.SchemaElement{Name: "schema", NumChildren: thrift.New(int32(len(p.columns)))})
	taken := map[string]bool{}
	for i, name := range p.columns {
		kind := p.typeOf(i)
		if kind == value.AnyType {
			kind = value.NullType
			for row := range p.waiting.Len {
				kind = kind.Or(value.TypeOf(p.waiting.Columns[i].Cell(row)))
			}
		}
		for taken[strings.ToLower(name)] { // readers refuse a name that is there twice
			name += "_" + strconv.Itoa(i+1)
		}
		element := format.SchemaElement{Name: name, RepetitionType: thrift.New(format.Optional), Type: thrift.New(format.Int64)}
		switch taken[strings.ToLower(name)] = true; kind {
		case value.IntType:
		case value.BoolType:
			element.Type.V = format.Boolean
		case value.FloatType:
			element.Type.V = format.Double
		case value.TimeType:
			element.ConvertedType = thrift.New(deprecated.TimestampMicros)
			element.LogicalType.Value = &format.TimestampType{IsAdjustedToUTC: true, Unit: format.TimeUnit{Value: &format.MicroSeconds{}}}
		default:
			kind, element.Type.V, element.ConvertedType, element.LogicalType.Value = value.TextType, format.ByteArray, thrift.New(deprecated.UTF8), &format.StringType{}
		}
		p.types, p.footer.Schema = append(p.types, kind), append(p.footer.Schema, element)
	}
}

func (p *parquet) writeGroup() error {
	if p.types == nil {
		p.settleTypes()
	}
	if p.waiting.Len == 0 {
		return nil
	}
	group := format.RowGroup{NumRows: int64(p.waiting.Len)}
	for i := range p.columns {
		element := &p.footer.Schema[i+1]
		chunk := format.ColumnMetaData{
			Type: element.Type.V, Encoding: []format.Encoding{format.Plain, format.RLE}, PathInSchema: []string{element.Name},
			Codec: format.Snappy, NumValues: group.NumRows, DataPageOffset: p.written + int64(len(p.buf)),
		}
		for from := 0; from < p.waiting.Len; from += pageLength {
			if err := p.writePage(&chunk, i, from, min(from+pageLength, p.waiting.Len)); err != nil {
				return err
			}
		}
		group.Columns, group.TotalByteSize = append(group.Columns, format.ColumnChunk{MetaData: chunk}), group.TotalByteSize+chunk.TotalUncompressedSize
	}
	p.footer.RowGroups, p.footer.NumRows = append(p.footer.RowGroups, group), p.footer.NumRows+group.NumRows
	p.waiting, p.waitingBytes = batch.Batch{}, 0
	return nil
}

func (p *parquet) writePage(chunk *format.ColumnMetaData, column, from, to int) error {
	cells, levels := &p.waiting.Columns[column], make([]uint8, to-from)
	for row := from; row < to; row++ {
		if !cells.IsNull(row) {
			levels[row-from] = 1
		}
	}
	runs, err := (&rle.Encoding{BitWidth: 1}).EncodeLevels(nil, levels)
	body := append(binary.LittleEndian.AppendUint32(p.page[:0], uint32(len(runs))), runs...)
	for row, present := from, 0; row < to && err == nil; row++ {
		if levels[row-from] == 1 {
			body, err = p.appendValue(body, column, row, present)
			present++
		}
	}
	if err != nil {
		return err
	}
	p.page, p.packed = body, s2.EncodeSnappy(p.packed[:cap(p.packed)], body)
	header, err := thrift.Marshal(new(thrift.CompactProtocol), &format.PageHeader{
		Type: format.DataPage, UncompressedPageSize: int32(len(body)), CompressedPageSize: int32(len(p.packed)), CRC: int32(crc32.ChecksumIEEE(p.packed)),
		DataPageHeader: thrift.New(format.DataPageHeader{NumValues: int32(to - from), DefinitionLevelEncoding: format.RLE, RepetitionLevelEncoding: format.RLE}),
	})
	chunk.TotalUncompressedSize += int64(len(header) + len(body))
	chunk.TotalCompressedSize += int64(len(header) + len(p.packed))
	p.buf = append(append(p.buf, header...), p.packed...)
	p.written += int64(len(p.buf))
	return cmp.Or(err, p.flush())
}

// appendValue takes the number of values that the page has so far, since booleans share their bytes.
func (p *parquet) appendValue(body []byte, column, row, before int) ([]byte, error) {
	cells, kind, le := &p.waiting.Columns[column], p.types[column], binary.LittleEndian
	if start := len(body) + 4; kind == value.TextType {
		switch body = le.AppendUint32(body, 0); cells.Kind {
		case batch.Vertices:
			body = cells.Names.AppendName(body, cells.IDs[row])
		case batch.Fields:
			body = append(body, cells.Texts[row]...)
		default:
			body = append(body, value.Text(cells.Cell(row))...)
		}
		le.PutUint32(body[start-4:], uint32(len(body)-start))
		return body, nil
	}
	cell := cells.Cell(row)
	if x, ok := value.Number(cell); ok && kind == value.FloatType {
		return le.AppendUint64(body, math.Float64bits(x)), nil
	} else if value.TypeOf(cell) != kind {
		return nil, problem.Try(problem.New("the column %s holds values of more than one type, such as %s", p.columns[column], problem.Excerpt(value.Text(cell), 60)),
			"CAST it to one")
	}
	switch cell := cell.(type) {
	case bool:
		if before%8 == 0 {
			body = append(body, 0)
		}
		if cell {
			body[len(body)-1] |= 1 << (before % 8)
		}
		return body, nil
	case time.Time:
		return le.AppendUint64(body, uint64(cell.UnixMicro())), nil
	}
	return le.AppendUint64(body, uint64(cell.(int64))), nil
}

func (p *parquet) Close() error {
	if err := p.writeGroup(); err != nil {
		return err
	}
	footer, err := thrift.Marshal(new(thrift.CompactProtocol), &p.footer)
	p.buf = append(binary.LittleEndian.AppendUint32(append(p.buf, footer...), uint32(len(footer))), "PAR1"...)
	return cmp.Or(err, p.flush())
}
