package numbered

import (
	"encoding/binary"
	"math/rand/v2"
	"testing"

	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

func TestPlainRecordsStopAtTheFirstOddOne(t *testing.T) {
	const vertices, rows = 70_000_000, 50
	z, random := &zeppelin{}, rand.New(rand.NewPCG(1, 2))
	z.vertices.Count[0] = vertices
	for trial := range 4 * (rows + 1) {
		odd, records := trial/4, make([][3]uint32, rows)
		var data []byte
		for i := range records {
			r := &records[i]
			if *r = [3]uint32{random.Uint32N(2), random.Uint32N(vertices), random.Uint32N(vertices)}; i == odd {
				r[trial%4%3] = [...]uint32{breakpoint, vertices, 1 << 31, 255}[trial%4]
			}
			data = binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(append(data, byte(r[0])), r[1]), r[2])
		}
		src, dst, ops := make([]uint32, rows), make([]uint32, rows), make([]update.Op, rows)
		if got := z.plainRecords(src, dst, ops, data); got != odd {
			t.Fatalf("read %d records before the odd one at %d", got, odd)
		}
		for i, r := range records[:odd] {
			if ops[i] != update.Op(r[0]) || src[i] != names.Number(r[1]) || dst[i] != names.Number(r[2]) {
				t.Fatalf("record %d is %v, and was read as %d %x %x", i, r, ops[i], src[i], dst[i])
			}
		}
	}
}
