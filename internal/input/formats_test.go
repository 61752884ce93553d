package input

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/edgewise/edgewise/internal/input/formats/numbered"
	"github.com/edgewise/edgewise/internal/input/text"
)

func TestJSON(t *testing.T) {
	checkExamples(t, []example{
		{about: "lines", name: "a.jsonl", text: "{\"source\":\"a\",\"target\":7}\n\n{\"target\": \"7\", \"x\": {\"source\": [\"}\"]}, \"source\": \"\\u00e9\\\"\"}", want: "a>7 é\">7", vertices: 3},
		{about: "large numbers", name: "a", text: `{"src":9007199254740993,"dst":9007199254740992}`, want: "9007199254740993>9007199254740992"},
		{about: "keys that come and go", name: "a", text: "{\"u\":1,\"v\":2,\"weight\":\"2.5\",\"time\":\"2024-03-04\"}\n{\"u\":1,\"v\":2,\"op\":\"delete\",\"weight\":null}\n", want: "1>2:2.5@2024-03-04 -1>2"},
		{about: "keys after the sample", name: "a", text: strings.Repeat("{\"src\":1,\"dst\":1}\n", text.SampleRows) + `{"src":1,"dst":1,"Op":"-"}`, want: strings.Repeat("1>1 ", text.SampleRows) + "-1>1"},
		{about: "named keys", name: "a", options: "src=a dst=b", text: `{"b":"x","a":"y"}`, want: "y>x"},
		{about: "an array as COPY writes it", name: "a.json", text: "[\n{\"src\":\"a\",\"dst\":\"b\",\"weight\":2},\n{\"src\":\"b\",\"dst\":\"'=c\",\"weight\":1}\n]\n", want: "a>b:2 b>'=c"},
		{about: "an array on one line", name: "a.json", text: `[{"src":1,"dst":2},{"src":2,"dst":3}]`, want: "1>2 2>3"},
		{about: "an indented array", name: "a.json", text: "[\n {\n  \"src\": 1,\n  \"dst\": 2\n },\n {\n  \"src\": 2\n }\n]", fails: "a.json:6: the record has no dst"},
		{about: "an empty array", name: "a.json", text: "[\n]\n"},
		{about: "a truncated array", name: "a.json", text: "[\n{\"src\":1,\"dst\":2},\n", fails: "closing ]"},
		{about: "rows as arrays", name: "a", text: "[\"a\",\"b\",2]\n[1,2,3]\n", want: "a>b:2 1>2:3"},
		{about: "an array of pairs", name: "a", text: "[[1,2],[2,3]]", want: "1>2 2>3"},
		{about: "addresses in brackets are no JSON", name: "a", text: "[::1] [::2]\n", want: "[::1]>[::2]"},
		{about: "a broken line", name: "a.jsonl", text: "{\"src\":1,\"dst\":2}\n{\"src\":1,\n{\"src\":3,\"dst\":4}\n", fails: "a.jsonl:2:"},
		{about: "a broken line, skipped", name: "a.jsonl", options: "on_error=skip", text: "{\"src\":1,\n{\"src\":3,\"dst\":4}\n", want: "3>4", says: "a.jsonl:1:"},
		{about: "an end that is an object", name: "a", text: `{"src":{"id":1},"dst":2}`, fails: "a:1:...not a string or a number"},
		{about: "half a surrogate pair", name: "a", text: `{"x":"\ud800","src":1,"dst":2}` + "\n" + `{"src":"\ud800","dst":2}`, fails: "a:2:...escape"},
		{about: "half of a first line", name: "a", options: "on_error=skip", text: "1, \"dst\": 2}\n{\"src\": 3, \"dst\": 4}\n", want: "3>4", says: "a:1:"},
		{about: "a broken array cannot be skipped", name: "a", options: "on_error=skip", text: "[{\"src\":1,\n\"dst\":2},\n{\"x\":[\n{\"src\":3,\"dst\":4}]", fails: "a:3:"},
		{about: "a null end", name: "a", text: `{"src":null,"dst":2}`, fails: "no src"},
		{about: "unknown keys", name: "a", text: `{"x":1,"y":2}`, fails: "(x, y)...src='"},
	})
}

func zeppelinFile(vertices uint32, updates uint64, records ...[3]uint32) string {
	data := binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint32(nil, vertices), updates)
	for _, r := range records {
		data = binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(append(data, byte(r[0])), r[1]), r[2])
	}
	return string(data)
}

func TestFormatsWithHeaders(t *testing.T) {
	const matrix = "%%MatrixMarket matrix coordinate real general\n% note\n"
	stream := zeppelinFile(5, 4, [3]uint32{0, 3, 1}, [3]uint32{2}, [3]uint32{0, 0, 1}, [3]uint32{1, 3, 1})
	checkExamples(t, []example{
		{about: "mtx", name: "a", text: matrix + "4 4 2\n2 1 .5\n3 3 -1e2\n", want: "2>1:0.5 3>3:-100", vertices: 4},
		{about: "mtx without its banner", name: "a.mtx", text: "3 3 1\n1 2\n", want: "1>2", vertices: 3},
		{about: "rectangular mtx", name: "a", text: matrix + "2 3 1\n1 1 1\n", want: "L1>R1", vertices: 5},
		{about: "short mtx", name: "a", text: matrix + "3 3 2\n1 2 1\n", fails: "shorter than its header...1 of 2"},
		{about: "long mtx", name: "a", text: matrix + "3 3 1\n1 2 1\n1 3 1\n", fails: "longer than its header"},
		{about: "mtx out of range", name: "a", text: matrix + "3 3 1\n0 2 1\n", fails: "a:4:...0 is not one"},
		{about: "mtx without a size", name: "a", text: matrix, fails: "before its header"},
		{about: "dense mtx", name: "a", text: "%%MatrixMarket matrix array real general\n1 1\n1\n", fails: "dense"},
		{about: "mtx that claims too much", name: "a", text: matrix + "900000000 900000000 1\n1 2 1\n", fails: "a:3:...limit"},
		{about: "mtx with columns", name: "a", options: "columns=dst,src", text: matrix + "1 1 0\n", fails: "does not apply"},
		{about: "METIS", name: "a.graph", text: "% c\n4 2\n3 4\n\n% c\n1\n1\n", want: "1>3 1>4", vertices: 4},
		{about: "METIS with weights of both kinds", name: "a.graph", text: "2 1 011 2\n9 9 2 5\n8 8 1 5\n\n", want: "1>2:5"},
		{about: "METIS by its shape", name: "a", text: "3 2\n2 3\n1\n1\n", want: "1>2 1>3", reads: "metis"},
		{about: "METIS that lost its last blank line", name: "a.graph", text: "3 1\n2\n1\n", want: "1>2", vertices: 3},
		{about: "short METIS", name: "a.graph", text: "3 2\n2 3\n1\n", fails: "shorter"},
		{about: "lopsided METIS", name: "a.graph", text: "3 1\n2\n3\n\n", fails: "both of its ends"},
		{about: "an edge list named as METIS", name: "a.graph", text: "1 2\n2 3\n", fails: "a.graph:2:...format='edgelist'"},
		{about: "METIS that claims too much", name: "a.graph", text: "4000000000 1\n", fails: "limit"},
		{about: "DIMACS", name: "a", text: "c x\r\np edge 4 2\r\nn 1 7\r\ne 1 2\r\nc\r\ne 2 3\r\n", want: "1>2 2>3", vertices: 4},
		{about: "DIMACS arcs", name: "a", text: "p sp 2 1\na 1 2 30\n", want: "1>2:30"},
		{about: "PACE", name: "a", text: "p tw 3 1\n1 3\n", want: "1>3", vertices: 3},
		{about: "DIMACS without its header", name: "a.clq", text: "c x\ne 1 2\n", fails: "a.clq:2:...'p edge"},
		{about: "short DIMACS", name: "a", text: "p edge 3 3\ne 1 2\n", fails: "shorter"},
		{about: "KONECT", name: "out.a", text: "% asym posweighted\n% 1 3 3\n1 2 4 86400\n", want: "1>2:4@1970-01-02", vertices: 3},
		{about: "bipartite KONECT", name: "out.a", text: "% bip unweighted\n% 2 2 3\n1 1 \n2 1 \n", want: "L1>R1 L2>R1", vertices: 5},
		{about: "dynamic KONECT", name: "out.a", text: "% sym dynamic\n1 2 +1 0\n1 2 -1 86400\n", want: "1>2@1970-01-01 -1>2@1970-01-02"},
		{about: "short KONECT", name: "out.a", text: "% sym unweighted\n% 2 3 3\n1 2\n", fails: "shorter"},
		{about: "seq by name", name: "a.seq", text: "1 5 6\n0 5 6\n", want: "5>6 -5>6"},
		{about: "seq by its comment", name: "a", text: "# 9 2\n1 5 6\n0 5 6\n", want: "5>6 -5>6", vertices: 2},
		{about: "zeppelin", name: "a", text: stream, want: "3>1 0>1 -3>1", vertices: 5},
		{about: "zeppelin that starts like gzip", name: "a", text: zeppelinFile(0x088b1f, 1, [3]uint32{0, 1, 2}), want: "1>2", vertices: 0x088b1f},
		{about: "short zeppelin", name: "a", text: stream[:len(stream)-numbered.RecordSize], fails: "shorter"},
		{about: "zeppelin cut in a record", name: "a", text: stream[:len(stream)-2], fails: "a: record 4:...truncated"},
		{about: "zeppelin out of range", name: "a", text: zeppelinFile(2, 2, [3]uint32{0, 0, 1}, [3]uint32{0, 1, 2}), fails: "a: record 2:...(row: 0 1 2)"},
		{about: "zeppelin that claims too much", name: "a", text: zeppelinFile(1<<32-1, 1, [3]uint32{0, 0, 1}), fails: "limit"},
		{about: "zeppelin as text", name: "a", text: "4 2\n0 1 2\n1 1 2\n", want: "1>2 -1>2", vertices: 4},
		{about: "short zeppelin as text", name: "a", options: "format=zeppelin-ascii", text: "4 3\n0 1 2\n", fails: "shorter"},
	})
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	w.Write([]byte(text))
	w.Close()
	return packed.String()
}

// archives packs members, given as name and text in turn.
func archives(members ...string) (tarred, zipped string) {
	var tarBytes, zipBytes bytes.Buffer
	tarWriter, zipWriter := tar.NewWriter(&tarBytes), zip.NewWriter(&zipBytes)
	for i := 0; i < len(members); i += 2 {
		name, text := members[i], []byte(members[i+1])
		tarWriter.WriteHeader(&tar.Header{Name: name, Size: int64(len(text))})
		tarWriter.Write(text)
		member, _ := zipWriter.Create(name)
		member.Write(text)
	}
	tarWriter.Close()
	zipWriter.Close()
	return tarBytes.String(), zipBytes.String()
}

func TestPacking(t *testing.T) {
	const text = "1 2\n2 3\n"
	encoder, _ := zstd.NewWriter(nil)
	gz, zst := gzipped(text), string(encoder.EncodeAll([]byte(text), nil))
	const bz2 = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x3b\x17\xf9\xf0\x00\x00\x02\x58\x00\x00\x10\x40\x00\x38\x00\x20\x00\x22\x1e\x8d\x06\x68\x15\x2a\x18\x5d\xc9\x14\xe1\x42\x40\xec\x5f\xe7\xc0"
	matrixTar, matrixZip := archives("m/README.txt", "hello", "m/m_b.mtx", "x", "m/m.mtx", "3 3 1\n1 2\n")
	twoTar, twoZip := archives("a.csv", "a,b\n", "b.csv", "c,d\n")
	checkExamples(t, []example{
		{about: "gzip in two parts", name: "a", text: gz + gzipped("3 4\n"), want: "1>2 2>3 3>4", reads: "gzip"},
		{about: "zstd", name: "a", text: zst, want: "1>2 2>3", reads: "zstd"},
		{about: "bzip2", name: "a", text: bz2, want: "1>2 2>3", reads: "bzip2"},
		{about: "the name inside", name: "A.GRAPH.gz", text: gzipped("2 1\n2\n1\n"), want: "1>2"},
		{about: "only named as packed", name: "a.gz", text: text, want: "1>2 2>3"},
		{about: "truncated gzip", name: "a", text: gz[:len(gz)-3], fails: "gzip data is truncated"},
		{about: "truncated zstd", name: "a", text: zst[:len(zst)-5], fails: "zstd data is truncated"},
		{about: "zstd that claims a huge window", name: "a", text: "\x28\xb5\x2f\xfd\x00\xa8\x21\x00\x001 2\n", fails: "limit of 128 MiB"},
		{about: "truncated bzip2", name: "a", text: bz2[:len(bz2)-5], fails: "bzip2 data is truncated"},
		{about: "damaged gzip", name: "a", text: gz[:len(gz)-8] + "xxxxxxxx", fails: "gzip data is damaged"},
		{about: "a collection's tar", name: "m.tar.gz", text: gzipped(matrixTar), want: "1>2", vertices: 3, reads: "tar member m/m.mtx"},
		{about: "a collection's zip", name: "m.zip", text: matrixZip, want: "1>2", vertices: 3},
		{about: "two graphs in a tar", name: "a.tar", text: twoTar, fails: "a.csv, b.csv"},
		{about: "two graphs in a zip", name: "a.zip", text: twoZip, fails: "a.csv, b.csv"},
		{about: "Parquet", name: "a", text: "PAR1\x15\x04", fails: "parquet data is damaged"},
		{about: "xz", name: "a", text: "\xfd7zXZ\x00\x00", fails: "xz"},
		{about: "a failed download", name: "a.csv", text: "<!DOCTYPE html>\n<html>", fails: "HTML"},
		{about: "other binary data", name: "a", text: "\x7fELF\x02\x01\x01\x00\x00\x00\x00\x00\x00\x00\x00\x00\x02\x00>\x00\x01\x00\x00\x00\xa0\x10@", fails: "binary"},
	})
}
