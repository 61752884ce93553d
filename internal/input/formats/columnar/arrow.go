package columnar

import (
	"bufio"
	"bytes"
	"io"
	"strconv"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"

	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// recordBatches is an Arrow file or an Arrow stream.
type recordBatches interface {
	Schema() *arrow.Schema
	Read() (arrow.RecordBatch, error)
}

func isArrowFile(whole io.ReaderAt) bool {
	magic := make([]byte, len(ipc.Magic))
	whole.ReadAt(magic, 0)
	return bytes.Equal(magic, ipc.Magic)
}

func openBatches(whole *io.SectionReader) (recordBatches, error) {
	limits := []ipc.Option{ipc.WithAllocator(&allocator{}), ipc.WithBodySizeLimit(maxBytes), ipc.WithMetadataSizeLimit(text.MaxToken)}
	in := io.NewSectionReader(whole, 0, whole.Size())
	if isArrowFile(in) {
		return ipc.NewFileReader(in, limits...)
	}
	return ipc.NewReader(bufio.NewReader(in), limits...)
}

// openArrow makes one group of the whole file, since a batch may use the dictionaries of those before it.
func openArrow(t *table, whole *io.SectionReader) error {
	checkArrow(whole, isArrowFile(whole))
	in, err := openBatches(whole)
	if err != nil {
		return err
	}
	var fields []int
	var isUUID []bool
	for i, field := range in.Schema().Fields() {
		if arrow.IsNested(field.Type.ID()) {
			t.nested = append(t.nested, field.Name)
			continue
		}
		extension, _ := field.Metadata.GetValue(ipc.ExtensionTypeKeyName)
		isUUID = append(isUUID, extension == "arrow.uuid")
		fields, t.names, t.types = append(fields, i), append(t.names, field.Name), append(t.types, arrowType(field.Type))
	}
	t.starts = []int64{0}
	t.read = func(_ int, wanted []bool, next func() *block, yield func(*block) bool) error {
		in, err := openBatches(whole)
		for err == nil {
			var record arrow.RecordBatch
			if record, err = in.Read(); err != nil {
				break
			}
			for first := 0; first < int(record.NumRows()); first += blockRows {
				b := next()
				b.rows = min(int(record.NumRows())-first, blockRows)
				for i, field := range fields {
					values := record.Column(field)
					for row := first; wanted[i] && row < first+b.rows; row++ {
						if ids, ok := values.(*array.FixedSizeBinary); ok && isUUID[i] && ids.IsValid(row) {
							b.columns[i].addUUID(ids.Value(row))
						} else {
							b.columns[i].addArrow(values, row)
						}
					}
				}
				if !yield(b) {
					return nil
				}
			}
		}
		if err == io.EOF {
			return nil
		}
		return err
	}
	return nil
}

func arrowType(kind arrow.DataType) value.Type {
	switch id := kind.ID(); {
	case id == arrow.DICTIONARY:
		return arrowType(kind.(*arrow.DictionaryType).ValueType)
	case id == arrow.BOOL:
		return value.BoolType
	case id == arrow.UINT64 || arrow.IsDecimal(id):
		return value.FieldType
	case arrow.IsInteger(id):
		return value.IntType
	case id == arrow.FLOAT16 || id == arrow.FLOAT32 || id == arrow.FLOAT64:
		return value.FloatType
	case id == arrow.TIMESTAMP || id == arrow.DATE32 || id == arrow.DATE64:
		return value.TimeType
	}
	return value.TextType
}

func (c *column) addArrow(values arrow.Array, row int) {
	if values.DataType().ID() == arrow.NULL || values.IsNull(row) {
		c.addNull()
		return
	}
	switch a := values.(type) {
	case *array.Dictionary:
		c.addArrow(a.Dictionary(), a.GetValueIndex(row))
	case interface{ Value(int) string }:
		c.endText(append(c.data, a.Value(row)...))
	case interface{ Value(int) []byte }:
		c.addBinary(a.Value(row))
	case *array.Boolean:
		c.addBool(a.Value(row))
	case *array.Int64:
		c.addInt(a.Value(row))
	case *array.Int32:
		c.addInt(int64(a.Value(row)))
	case *array.Float64:
		c.addFloat(a.Value(row))
	case *array.Float32:
		c.addSingle(a.Value(row))
	case *array.Float16:
		c.addSingle(a.Value(row).Float32())
	case *array.Timestamp:
		c.addInt(a.Value(row).ToTime(a.DataType().(*arrow.TimestampType).Unit).UnixMicro())
	case *array.Date32:
		c.addInt(int64(a.Value(row)) * 86400e6)
	case *array.Date64:
		c.addInt(int64(a.Value(row)) * 1e3)
	case *array.Decimal128:
		c.addDecimal(a.Value(row).BigInt().Append(nil, 10), min(int(a.DataType().(*arrow.Decimal128Type).Scale), maxScale))
	default:
		if spelled := a.ValueStr(row); c.kind == value.IntType {
			n, _ := strconv.ParseInt(spelled, 10, 64)
			c.addInt(n)
		} else {
			c.endText(append(c.data, spelled...))
		}
	}
}
