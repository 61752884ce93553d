package server

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/edgewise/edgewise/internal/link"
	"github.com/edgewise/edgewise/internal/sql/instant"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// PostgreSQL's numbers for its types.
const (
	oidBool, oidName, oidInt8, oidInt2, oidInt4, oidText  = 16, 19, 20, 21, 23, 25
	oidFloat4, oidFloat8, oidUnknown, oidChar, oidVarchar = 700, 701, 705, 1042, 1043
	oidDate, oidTimestamp, oidTimestampTZ                 = 1082, 1114, 1184
	oidNumeric, oidUUID                                   = 1700, 2950
)

const (
	maxColumns = 1664
	maxRow     = 1 << 30
	epoch      = 946_684_800_000_000 // of binary times, 2000-01-01, in Unix microseconds
)

var wireTypes = [...]struct {
	name string
	oid  uint32
	size int16
}{
	value.TextType:  {"text", oidText, -1},
	value.BoolType:  {"boolean", oidBool, 1},
	value.IntType:   {"bigint", oidInt8, 8},
	value.FloatType: {"double precision", oidFloat8, 8},
	value.TimeType:  {"timestamptz", oidTimestampTZ, 8},
}

var order = binary.BigEndian

func rowDescription(columns []link.Column, formats []int16) *pgproto3.RowDescription {
	fields := make([]pgproto3.FieldDescription, len(columns))
	for i, column := range columns {
		wire := wireTypes[column.Type]
		fields[i] = pgproto3.FieldDescription{Name: []byte(column.Name), DataTypeOID: wire.oid, DataTypeSize: wire.size, TypeModifier: -1}
		if isBinary(formats, i) {
			fields[i].Format = 1
		}
	}
	return &pgproto3.RowDescription{Fields: fields}
}

// appendRow adds a DataRow, or nothing if it fails.
func appendRow(out []byte, cells []any, columns []link.Column, formats []int16) ([]byte, error) {
	start := len(out)
	out, err := appendCells(append(out, 'D', 0, 0, 0, 0), cells, columns, formats)
	return endMessage(out, start, err)
}

// endMessage sets the length of the message that begins at start, or takes it back after an error.
func endMessage(out []byte, start int, err error) ([]byte, error) {
	if err == nil && len(out)-start > maxRow {
		err = fail("54000", "a row can have at most %s bytes", value.Count(maxRow))
	}
	if err != nil {
		return out[:start], err
	}
	order.PutUint32(out[start+1:], uint32(len(out)-start-1))
	return out, nil
}

func appendCells(out []byte, cells []any, columns []link.Column, formats []int16) ([]byte, error) {
	out = order.AppendUint16(out, uint16(len(cells)))
	for i, cell := range cells {
		if out = order.AppendUint32(out, math.MaxUint32); cell == nil {
			continue
		}
		start := len(out)
		switch cell, fits := columns[i].Convert(cell); {
		case !fits:
			return out, fail("42804", "column %s is of type %s, but holds %s", columns[i].Name, wireTypes[columns[i].Type].name, value.Quote(value.Text(cell))).
				try("CAST it to one type")
		case columns[i].Type != value.TextType && isBinary(formats, i):
			out = appendBinary(out, cell)
		default:
			out = appendText(out, cell)
		}
		order.PutUint32(out[start-4:], uint32(len(out)-start))
	}
	return out, nil
}

func appendText(out []byte, cell any) []byte {
	switch v := cell.(type) {
	case bool:
		return append(out, strconv.FormatBool(v)[0])
	case int64:
		return strconv.AppendInt(out, v, 10)
	case float64:
		if math.IsInf(v, 0) {
			return append(out, strings.TrimPrefix(value.Text(v), "+")+"inity"...)
		}
	case time.Time:
		return v.UTC().AppendFormat(out, "2006-01-02 15:04:05.999999+00")
	}
	return append(out, value.Text(cell)...)
}

func appendBinary(out []byte, cell any) []byte {
	switch v := cell.(type) {
	case int64:
		return order.AppendUint64(out, uint64(v))
	case float64:
		return order.AppendUint64(out, math.Float64bits(v))
	case time.Time:
		return order.AppendUint64(out, uint64(v.UnixMicro()-epoch))
	}
	if cell == true {
		return append(out, 1)
	}
	return append(out, 0)
}

// decode reads a value that a client sent. One whose type is open stays text, and the statement decides what it is.
func decode(data []byte, oid uint32, inBinary bool) (cell any, err error) {
	switch {
	case data == nil:
		return nil, nil
	case inBinary && !slices.Contains([]uint32{0, oidText, oidVarchar, oidChar, oidName, oidUnknown}, oid):
		cell, err = decodeBinary(data, oid)
	default:
		cell, err = decodeText(data, oid)
	}
	if x, ok := cell.(float64); ok && (math.IsNaN(x) || math.IsInf(x, 0)) {
		return nil, errors.New("a number must be finite")
	}
	if at, ok := cell.(time.Time); ok && (at.Year() < 1 || at.Year() > 9999) {
		return nil, errors.New("a time must be in the years 1 to 9999")
	}
	return cell, err
}

func decodeText(data []byte, oid uint32) (cell any, err error) {
	if !utf8.Valid(data) || bytes.IndexByte(data, 0) >= 0 {
		return nil, errors.New("text must be UTF-8, without NUL")
	}
	text := string(data)
	switch oid {
	case oidBool:
		cell, err = parseBool(text)
	case oidInt2, oidInt4, oidInt8:
		cell, err = strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	case oidFloat4, oidFloat8:
		cell, err = strconv.ParseFloat(strings.TrimSpace(text), 64)
	case oidTimestamp, oidTimestampTZ:
		var micros int64
		micros, err = instant.Parse(text)
		cell = time.UnixMicro(micros).UTC()
	case oidText, oidVarchar, oidChar, oidName, oidUUID:
		return text, nil
	default:
		return value.Field(text), nil
	}
	if err != nil {
		return nil, fmt.Errorf("%.64q is not of its type", text)
	}
	return cell, nil
}

func parseBool(text string) (bool, error) {
	switch strings.ToLower(text) {
	case "on", "yes":
		return true, nil
	case "off", "no":
		return false, nil
	}
	return strconv.ParseBool(strings.ToLower(text))
}

func decodeBinary(data []byte, oid uint32) (any, error) {
	switch size := len(data); {
	case oid == oidBool && size == 1:
		return data[0] != 0, nil
	case oid == oidInt2 && size == 2:
		return int64(int16(order.Uint16(data))), nil
	case oid == oidInt4 && size == 4:
		return int64(int32(order.Uint32(data))), nil
	case oid == oidInt8 && size == 8:
		return int64(order.Uint64(data)), nil
	case oid == oidFloat4 && size == 4: // by its shortest spelling, so that 0.1 stays 0.1
		return strconv.ParseFloat(strconv.FormatFloat(float64(math.Float32frombits(order.Uint32(data))), 'g', -1, 32), 64)
	case oid == oidFloat8 && size == 8:
		return math.Float64frombits(order.Uint64(data)), nil
	case oid == oidDate && size == 4:
		return time.UnixMicro(epoch).UTC().AddDate(0, 0, int(int32(order.Uint32(data)))), nil
	case (oid == oidTimestamp || oid == oidTimestampTZ) && size == 8:
		return time.UnixMicro(int64(order.Uint64(data)) + epoch).UTC(), nil
	case oid == oidUUID && size == 16:
		return fmt.Sprintf("%x-%x-%x-%x-%x", data[:4], data[4:6], data[6:8], data[8:10], data[10:]), nil
	case oid == oidNumeric && size >= 8 && size == 8+2*int(order.Uint16(data)):
		return decodeNumeric(data)
	}
	return nil, fmt.Errorf("%d bytes of type %d cannot be read in binary; send it as text", len(data), oid)
}

// decodeNumeric spells a number in base 10,000, which may be a name too long for any other type.
func decodeNumeric(data []byte) (value.Field, error) {
	const negative, mostDigits = 0x4000, 400
	weight, sign, scale := int(int16(order.Uint16(data[2:]))), order.Uint16(data[4:]), int(order.Uint16(data[6:]))
	if sign&^negative != 0 || 4*weight > mostDigits || scale > mostDigits {
		return "", errors.New("a number must be finite, with at most 400 digits")
	}
	var digits []byte
	for power := max(weight, 0); 4*power > -scale-4; power-- {
		group := 0
		if at := 8 + 2*(weight-power); power <= weight && at < len(data) {
			group = int(order.Uint16(data[at:])) % 10_000
		}
		digits = fmt.Appendf(digits, "%04d", group)
	}
	point := 4*max(weight, 0) + 4
	text := strings.TrimLeft(string(digits[:point-1]), "0") + string(digits[point-1])
	if scale > 0 {
		text += "." + string(digits[point:point+scale])
	}
	if sign == negative {
		text = "-" + text
	}
	return value.Field(text), nil
}
