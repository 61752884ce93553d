package columnar

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/apache/arrow-go/v18/arrow/float16"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// Parquet is read with parquet-go's packages for metadata and encodings. Its top package would add
// half to the time to start, and allocates whatever sizes a file claims.

// leaf is a column of single values.
type leaf struct {
	*format.SchemaElement
	index    int   // among all of the file's leaves
	defined  uint8 // the level of a value that is not NULL
	kind     value.Type
	isString bool
	add      func(c *column, v *values, i int)
}

func readFooter(whole *io.SectionReader) (*format.FileMetaData, error) {
	const maxFooter = 64 << 20
	var tail [8]byte
	if _, err := whole.ReadAt(tail[:], whole.Size()-8); err != nil || string(tail[4:]) != "PAR1" {
		return nil, cmp.Or(err, errors.New("it lacks its footer"))
	}
	size := int64(binary.LittleEndian.Uint32(tail[:]))
	if size > min(whole.Size()-12, maxFooter) {
		return nil, fmt.Errorf("its footer claims %d bytes", size)
	}
	footer, metadata := make([]byte, size), new(format.FileMetaData)
	if _, err := whole.ReadAt(footer, whole.Size()-8-size); err != nil {
		return nil, err
	}
	return metadata, thrift.Unmarshal(new(thrift.CompactProtocol), footer, metadata)
}

// findLeaves names a member of a struct by its path, such as user.id.
func findLeaves(t *table, schema []format.SchemaElement) (leaves []leaf) {
	index := 0
	var visit func(path []string, defined uint8, repeated bool)
	visit = func(path []string, defined uint8, repeated bool) {
		element := &schema[0]
		if schema, path = schema[1:], append(path, element.Name); len(path) > text.MaxDepth/2 {
			panic(text.ErrDeep)
		}
		if len(path) > 1 && element.RepetitionType.V != format.Required {
			defined, repeated = defined+1, repeated || element.RepetitionType.V == format.Repeated
		}
		for range element.NumChildren.V {
			visit(path, defined, repeated)
		}
		switch {
		case element.NumChildren.V > 0 || len(path) == 1:
			return
		case repeated:
			t.nested = slices.Compact(append(t.nested, path[1]))
		default:
			l := leaf{SchemaElement: element, index: index, defined: defined}
			l.kind, l.add = meaning(element)
			_, l.isString = annotation(element).(*format.StringType)
			leaves, t.names, t.types = append(leaves, l), append(t.names, strings.Join(path[1:], ".")), append(t.types, l.kind)
		}
		index++
	}
	visit(nil, 0, false)
	return leaves
}

func openParquet(t *table, whole *io.SectionReader) error {
	metadata, err := readFooter(whole)
	if err != nil {
		return err
	}
	leaves := findLeaves(t, metadata.Schema)
	var rows int64
	for _, group := range metadata.RowGroups {
		t.starts, rows = append(t.starts, rows), rows+max(group.NumRows, 0)
	}
	if rows != metadata.NumRows {
		return fmt.Errorf("its groups have %d rows, and it claims %d", rows, metadata.NumRows)
	}
	var spare spares[struct {
		columns []pages
		packed  []byte
	}]
	t.read = func(number int, wanted []bool, next func() *block, yield func(*block) bool) error {
		group, buffers := &metadata.RowGroups[number], spare.take()
		defer spare.give(buffers)
		if buffers.columns == nil {
			buffers.columns = make([]pages, len(leaves))
		}
		for i := range leaves {
			if wanted[i] {
				buffers.columns[i].open(whole, &leaves[i], &group.Columns[leaves[i].index].MetaData, &buffers.packed)
			}
		}
		for left := group.NumRows; left > 0; left -= blockRows {
			b := next()
			b.rows = int(min(left, blockRows))
			for i := range leaves {
				if !wanted[i] {
					continue
				}
				if err := buffers.columns[i].read(&b.columns[i], b.rows); err != nil {
					return fmt.Errorf("column %s: %w", text.Shown(t.names[i]), err)
				}
			}
			if !yield(b) {
				break
			}
		}
		return nil
	}
	return nil
}

// annotation returns a column's logical type, which older writers give only as a converted type.
func annotation(e *format.SchemaElement) format.LogicalTypeValue {
	if e.LogicalType.Value != nil || !e.ConvertedType.Valid {
		return e.LogicalType.Value
	}
	switch e.ConvertedType.V {
	case deprecated.UTF8, deprecated.Enum, deprecated.Json:
		return &format.StringType{}
	case deprecated.Decimal:
		return &format.DecimalType{Scale: e.Scale.V}
	case deprecated.Date:
		return &format.DateType{}
	case deprecated.TimestampMillis:
		return &format.TimestampType{Unit: format.TimeUnit{Value: &format.MilliSeconds{}}}
	case deprecated.TimestampMicros:
		return &format.TimestampType{}
	case deprecated.Uint32, deprecated.Uint64:
		return &format.IntType{}
	}
	return nil
}

// maxScale is far more places than a decimal of any real file has.
const maxScale = 1000

// meaning returns the type of a column, and how to add one of its values to a block.
func meaning(e *format.SchemaElement) (value.Type, func(*column, *values, int)) {
	times := func(up, down int64) (value.Type, func(*column, *values, int)) {
		return value.TimeType, func(c *column, v *values, i int) { c.addInt(v.ints[i] * up / down) }
	}
	switch logical := annotation(e).(type) {
	case *format.StringType, *format.EnumType, *format.JsonType:
		return value.TextType, func(c *column, v *values, i int) { c.addText(v.texts[i]) }
	case *format.UUIDType:
		return value.TextType, func(c *column, v *values, i int) { c.addUUID(v.texts[i]) }
	case *format.Float16Type:
		return value.FloatType, func(c *column, v *values, i int) { c.addSingle(float16.FromLEBytes(v.texts[i]).Float32()) }
	case *format.DecimalType:
		return value.FieldType, func(c *column, v *values, i int) {
			var digits [40]byte
			c.addDecimal(v.appendInteger(digits[:0], i), min(int(logical.Scale), maxScale))
		}
	case *format.DateType:
		return times(86400e6, 1)
	case *format.TimestampType:
		switch logical.Unit.Value.(type) {
		case *format.MilliSeconds:
			return times(1e3, 1)
		case *format.NanoSeconds:
			return times(1, 1e3)
		}
		return times(1, 1)
	case *format.IntType:
		if !logical.IsSigned && e.Type.V == format.Int64 {
			return value.FieldType, func(c *column, v *values, i int) { c.endText(strconv.AppendUint(c.data, uint64(v.ints[i]), 10)) }
		} else if !logical.IsSigned {
			return value.IntType, func(c *column, v *values, i int) { c.addInt(int64(uint32(v.ints[i]))) }
		}
	}
	switch e.Type.V {
	case format.Boolean:
		return value.BoolType, func(c *column, v *values, i int) { c.addInt(v.ints[i]) }
	case format.Int32, format.Int64:
		return value.IntType, func(c *column, v *values, i int) { c.addInt(v.ints[i]) }
	case format.Int96:
		return times(1, 1)
	case format.Float:
		return value.FloatType, func(c *column, v *values, i int) { c.addSingle(v.singles[i]) }
	case format.Double:
		return value.FloatType, func(c *column, v *values, i int) { c.addFloat(v.floats[i]) }
	}
	return value.TextType, func(c *column, v *values, i int) { c.addBinary(v.texts[i]) }
}
