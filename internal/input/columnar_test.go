package input

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/source"
	"github.com/edgewise/edgewise/internal/sql/value"
)

var parquetFixtures = []string{"snappy", "gzip", "lz4", "zstd-v2", "brotli-v2"}

func TestParquetTypesAndCodecs(t *testing.T) {
	want := []string{"src|dst|small|big|uuid|micros|nanos|day|repeated|rare|single|quarter|even|huge|a.b.c"}
	only := func(present bool, text string) string { return map[bool]string{true: text}[present] }
	for i := range 150 {
		at := value.Text(time.Date(2024, 1, 1, 0, 0, i, 0, time.UTC))
		want = append(want, fmt.Sprintf("%d|%d|%v|-%d.5|00000000-0000-4000-8000-%012d|%s|%s|2024-01-0%dT00:00:00Z|%s|%s|%v|%v|%v|%d|%s",
			i, i*7%50, float64(i%100)/100, int64(i)*1e12, i%7, at, at, 1+i%9, only(i%3 > 0, fmt.Sprint("k", i%5)), only(i%5 > 0, fmt.Sprint("name", i)),
			float64(i%10)/10, float64(i)/4, i%2 == 0, math.MaxUint64-uint64(i), only(i%2 == 0, "x")))
	}
	for _, name := range parquetFixtures {
		got, _, err := selected(t, "", "testdata/"+name+".parquet")
		if err != nil || len(got) != len(want) {
			t.Fatalf("%s: %d lines, %v", name, len(got), err)
		}
		for i := range want {
			if got[i] != want[i] {
				t.Fatalf("%s:\n got %s\nwant %s", name, got[i], want[i])
			}
		}
	}
}

func arrowFile(t testing.TB, stream bool) string {
	schema := arrow.NewSchema([]arrow.Field{
		{Name: "from", Type: &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int8, ValueType: arrow.BinaryTypes.String}},
		{Name: "to", Type: arrow.PrimitiveTypes.Uint16, Nullable: true},
		{Name: "weight", Type: arrow.PrimitiveTypes.Float32},
		{Name: "ts", Type: arrow.FixedWidthTypes.Timestamp_s},
	}, nil)
	record, _, err := array.RecordFromJSON(memory.DefaultAllocator, schema, strings.NewReader(`[{"from":"a","to":7,"weight":0.9,"ts":86400},{"from":"b","to":null,"weight":1,"ts":0}]`))
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	var w interface {
		Write(arrow.RecordBatch) error
		Close() error
	} = ipc.NewWriter(&out, ipc.WithSchema(schema), ipc.WithZstd())
	if !stream {
		w, _ = ipc.NewFileWriter(&out, ipc.WithSchema(schema), ipc.WithLZ4())
	}
	if err := errors.Join(w.Write(record), w.Write(record), w.Close()); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestColumnarEdges(t *testing.T) {
	typed, paged := fixture(t, "snappy.parquet"), fixture(t, "pages-v2.parquet")
	const fromArrow = "a>7:0.9@1970-01-02 a>7:0.9@1970-01-02"
	checkExamples(t, []example{
		{about: "roles by name", name: "a", text: typed, options: "src=uuid weight=small time=nanos", where: "rare = 'name1'",
			want: "00000000-0000-4000-8000-000000000001>7:0.01@2024-01-01T00:00:01", says: "columns of lists: list"},
		{about: "a threshold on singles", name: "a", text: typed, options: "weight=single", where: "single >= 0.9 AND src < 10", want: "9>13:0.9", says: "list"},
		{about: "records", name: "a", text: typed, options: "id=src keys=repeated,c=a.b.c", where: "src < 3", want: "0>c:x 1>repeated:k1 2>repeated:k2 2>c:x", says: "list"},
		{about: "a NULL end has its row", name: "a", text: paged, fails: "a: row 4...dst is empty"},
		{about: "small pages", name: "a", text: paged, options: "on_empty=vertex", where: "weight BETWEEN 35.75 AND 36", want: "user144>0:36@1970-01-02T00:00:00.144", vertices: 3},
		{about: "a flag deletes", name: "a", text: paged, options: "time= partial=true", where: "src = 'user149'", want: "-user149>5:37.25"},
		{about: "packed", name: "a", text: gzipped(paged), options: "time=", where: "src = 'user1'", want: "user1>1:0.25", reads: "parquet, gzip"},
		{about: "truncated", name: "a", text: typed[:len(typed)-100], fails: "truncated"},
		{about: "a damaged page", name: "a", text: paged[:60] + "xxxx" + paged[64:], fails: "damaged"},
		{about: "an Arrow file", name: "a", text: arrowFile(t, false), options: "on_empty=vertex", want: fromArrow, vertices: 3},
		{about: "an Arrow stream", name: "a", text: arrowFile(t, true), options: "on_empty=vertex", want: fromArrow, vertices: 3},
		{about: "not what it is said to be", name: "a", text: "1 2\n", options: "format=parquet", fails: "not in the format parquet"},
	})
}

func TestPartsHoldEachRowOnce(t *testing.T) {
	var csv, lines strings.Builder
	csv.WriteString("\ufeffsrc,dst,note\r\n")
	for i := range 2400 {
		note := "plain"
		if i > 2000 {
			note = "\"two\r\nlines, \"\"quoted\"\"\nhere\""
		}
		fmt.Fprintf(&csv, "%d,%d,%s\r\n", i, i%13, note)
		fmt.Fprintf(&lines, "{\"src\":%d,\"dst\":\"v\"}\n", i)
	}
	for name, content := range map[string]string{
		"a.csv": csv.String(), "a.jsonl": lines.String(), "a.gz": gzipped(lines.String()), "a.mtx": "3 3 2\n1 2\n2 3\n", "a.parquet": fixture(t, "pages-v2.parquet"),
	} {
		path := writeFile(t, name, content)
		whole, _, err := readFiles(t, "partial=true on_empty=vertex", 2, path)
		for _, parts := range []int{2, 23} {
			var joined []string
			for part := 1; part <= parts && err == nil; part++ {
				var r *recorder
				r, _, err = readFiles(t, fmt.Sprintf("partial=true on_empty=vertex part=%d/%d", part, parts), 2, path)
				if joined = append(joined, r.updates...); len(r.updates) == len(whole.updates) && name != "a.gz" && name != "a.mtx" {
					t.Errorf("%s was not divided", name)
				}
			}
			if err != nil || !slices.Equal(joined, whole.updates) {
				t.Errorf("%s in %d parts: %d updates of %d, %v", name, parts, len(joined), len(whole.updates), err)
			}
		}
	}
}

func TestTables(t *testing.T) {
	for _, c := range []struct{ name, options, content, want string }{
		{"a.csv", "", "name,city,name\nAnn Lee,,007\n", "name|city|name_3 Ann Lee||007"},
		{"a.csv", "", "a,b\nb,c\n", "column1|column2 a|b b|c"},
		{"a.txt", "", "1 2\n2 3 4\n", "column1|column2|column3 1|2| 2|3|4"},
		{"a.csv", "", "name\nAnn Lee\n", "name Ann Lee"},
		{"a.csv", "header=false null=NA", "id,x\nNA,\\N\n1,2\n", "column1|column2 id|x | 1|2"},
		{"a.csv", "", "id,doc\n1,{x}\n", "id|doc 1|{x}"},
		{"a.csv", "", "id,label\n", "id|label"},
		{"a.jsonl", "", "{\"a\":1}\n{\"b\":[2],\"a\":\"x\"}\n", "a|b 1| x|[2]"},
		{"a.dot", "", "graph { a -- b [weight=2]; c }", "src|dst|weight a|b|2"},
	} {
		got, report, err := selected(t, c.options, writeFile(t, c.name, c.content))
		if strings.Join(got, " ") != c.want || err != nil || len(report.Warnings) > 0 {
			t.Errorf("%q: got %q, %v, %v", c.content, got, report.Warnings, err)
		}
	}
	got, report, err := selected(t, "", writeFile(t, "0.csv", ""), writeFile(t, "1.csv", "id,name\n1,a\n"), writeFile(t, "2.csv", "city,id\nx,2\n"))
	if strings.Join(got, " ") != "id|name 1|a 2|" || err != nil || len(report.Warnings) != 1 {
		t.Errorf("got %q, %v, %v", got, report.Warnings, err)
	}
}

func TestFolders(t *testing.T) {
	folder := t.TempDir()
	for _, name := range []string{"day=2/part-0", "day=1/part-0", "day=1/.part-0.crc", "_SUCCESS", "_temporary/x", "README.md", "x.sha256"} {
		os.MkdirAll(filepath.Dir(filepath.Join(folder, name)), 0o700)
		writeFile(t, filepath.Join(folder, name), "1 2\n")
	}
	files, err := source.Resolve(folder, "")
	if want := []string{filepath.Join(folder, "day=1", "part-0"), filepath.Join(folder, "day=2", "part-0")}; !slices.Equal(files, want) {
		t.Errorf("got %q, %v", files, err)
	}
	os.Mkdir(filepath.Join(folder, "_delta_log"), 0o700)
	_, err = source.Resolve(folder, "")
	checkError(t, err, "Delta")
}

func TestEveryWordOfAFileMayClaimTooMuch(t *testing.T) {
	for _, file := range []string{arrowFile(t, false), arrowFile(t, true)} {
		for at := 0; at+4 < len(file); at += 4 {
			r := newRecorder()
			_, err := Read(t.Context(), Request{Stdin: strings.NewReader(file[:at] + "\xff\xff\xff\x7f" + file[at+4:]), Names: r.dict}, r.apply)
			if _, explained := err.(*problem.Error); err != nil && !explained {
				t.Fatalf("at %d, an error of type %T: %v", at, err, err)
			}
		}
	}
}

func FuzzParquet(f *testing.F) {
	fuzzReader(f, "on_empty=vertex", fixture(f, "pages-v2.parquet"), fixture(f, "zstd-v2.parquet"), fixture(f, "lz4.parquet"))
}

func FuzzArrow(f *testing.F) {
	fuzzReader(f, "on_empty=vertex", arrowFile(f, false), arrowFile(f, true))
}
