package input

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/formats"
	"github.com/edgewise/edgewise/internal/input/source"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// largeFile returns text of several chunks, and the updates that it holds.
func largeFile(kind string) (content string, want []string) {
	var b strings.Builder
	rng := rand.New(rand.NewPCG(5, 6))
	quoted := csv.NewWriter(&b)
	for i := 0; b.Len() < 3*text.ChunkSize; i++ {
		name := func() string {
			n := rng.IntN(i + 1)
			return fmt.Sprintf([]string{"%d", "%d", "%d000", "0%d", "v%d", "a-name-too-long-for-one-slot-or-half-a-window-%d"}[n%6], n)
		}
		u, v := name(), name()
		switch kind {
		case "edgelist":
			b.WriteString(u + []string{" ", " ", "\t", "  "}[rng.IntN(4)] + v + []string{"\n", "\n", "\r\n", "\r", "\n# c\n"}[rng.IntN(5)])
		case "csv":
			v += []string{"", ",\"x", "\n\"y,z\n", "\n#\n"}[rng.IntN(4)]
			quoted.Write([]string{u, v})
			quoted.Flush()
		case "json":
			fmt.Fprintf(&b, "%s{\"src\":%q,\n\"x\":\"}\",\"dst\":%q}", []string{"[", ","}[min(i, 1)], u, v)
		}
		want = append(want, u+">"+v)
	}
	if kind == "json" {
		b.WriteString("]")
	}
	return b.String(), want
}

func TestSameAtAnyThreadCount(t *testing.T) {
	for _, kind := range []string{"edgelist", "csv", "json"} {
		text, want := largeFile(kind)
		path := writeFile(t, "a", text)
		var firstKeys []uint64
		var firstSizes []int
		for _, request := range []Request{
			{Files: []string{path}, Threads: 1}, {Files: []string{path}, Threads: 4},
			{Stdin: iotest.HalfReader(strings.NewReader(text)), Threads: 2},
		} {
			r := newRecorder()
			var sizes []int
			var read, rows int64
			request.Names, request.Progress = r.dict, func(_ string, bytes, _, sofar int64) { read, rows = bytes, sofar }
			report, err := Read(context.Background(), request, func(b *update.Batch) error {
				sizes = append(sizes, b.Len())
				return r.apply(b)
			})
			if err != nil || !slices.Equal(r.updates, want) || report.Rows != int64(len(want)) || rows != report.Rows || read != int64(len(text)) {
				t.Fatalf("%s on %d threads: %d of %d rows, %d bytes, %v", kind, request.Threads, len(r.updates), len(want), read, err)
			}
			if firstKeys == nil {
				firstKeys, firstSizes = r.dict.Keys(), sizes
			}
			if len(sizes) < 3 || !slices.Equal(sizes, firstSizes) || !slices.Equal(r.dict.Keys(), firstKeys) {
				t.Errorf("%s on %d threads: other ids, or batches of %v and not %v", kind, request.Threads, sizes, firstSizes)
			}
		}
	}
}

func TestLargeFilesWithHeaders(t *testing.T) {
	const n = 150_000
	var metis strings.Builder
	var records [][3]uint32
	fmt.Fprintf(&metis, "%d %d\n", n, n)
	for v := range n {
		fmt.Fprintf(&metis, "%d %d\r\n%s", (v+1)%n+1, (v+n-1)%n+1, strings.Repeat("% c\n", v%1000/999))
		records = append(records, [3]uint32{uint32(v / (n - 10)), uint32(v % (n - 10)), '\r' << 8})
	}
	for name, e := range map[string]struct{ text, last string }{
		"a.graph": {metis.String(), "149999>150000"}, "a": {zeppelinFile(n, n, records...), "-9>3328"},
	} {
		r, _, err := readFiles(t, "", 3, writeFile(t, name, e.text))
		if err != nil || len(r.updates) != n || r.updates[n-1] != e.last || r.dict.Len() != n {
			t.Errorf("%s: %d updates on %d vertices, %v", name, len(r.updates), r.dict.Len(), err)
		}
	}
}

func TestCompactingWhileReading(t *testing.T) {
	text, want := largeFile("edgelist")
	r := newRecorder()
	_, err := Read(context.Background(), Request{Stdin: strings.NewReader(text), Names: r.dict, Threads: 4}, func(b *update.Batch) error {
		r.apply(b)
		live := make([]bool, r.dict.Len())
		for id := range live {
			live[id] = id%3 > 0
		}
		r.dict.Compact(live)
		return nil
	})
	if err != nil || !slices.Equal(r.updates, want) {
		t.Errorf("the updates differ: %v", err)
	}
}

func TestPlacesFarIntoAFile(t *testing.T) {
	const lines = 400_000
	filler := strings.Repeat("1 2\r\n2 1\r\n", lines/2)
	_, _, err := readFiles(t, "", 3, writeFile(t, "a.txt", filler+"oops\r\n"+filler))
	checkError(t, err, "a.txt:400001:...(row: oops)")

	for _, optionText := range []string{"", "symmetric=true"} {
		dict := names.New(1)
		request := Request{Stdin: strings.NewReader(filler + "# c\n7 8\n" + filler), Options: parseOptions(t, optionText), Names: dict, Threads: 2}
		_, err = Read(context.Background(), request, func(b *update.Batch) error {
			if seven, ok := dict.Lookup("7"); ok {
				return &update.Rejected{Index: slices.Index(b.Src, seven), Err: problem.Try(problem.New("unlucky"), "try 6")}
			}
			return nil
		})
		checkError(t, err, "stdin:400002: unlucky (row: 7 8); try 6")
	}
}

func TestSeveralFiles(t *testing.T) {
	r, report, err := readFiles(t, "on_error=skip", 2,
		writeFile(t, "a.csv", ""), writeFile(t, "b.csv", "time,to,from\n0,a,b\n"),
		writeFile(t, "c.csv", "86400,b,c\n"+strings.Repeat(",x\n", 9)), writeFile(t, "d.jsonl", `{"src":"c","dst":"d"}`))
	if want := "b>a@1970-01-01 c>b@1970-01-02 c>d"; err != nil || r.String() != want {
		t.Errorf("got %q, %v; want %q", r, err, want)
	}
	if report.Rows != 3 || report.Skipped != 9 || len(report.Warnings) != updates.ShownRows || !strings.HasPrefix(report.Description, "csv") {
		t.Errorf("the report is %+v", report)
	}
}

// endless repeats its text.
type endless string

func (e endless) Read(p []byte) (n int, err error) {
	for n+len(e) <= len(p) {
		n += copy(p[n:], e)
	}
	if n == 0 {
		n = copy(p, strings.Repeat("\n", len(p)))
	}
	return n, nil
}

func TestMemoryDoesNotFollowTheInput(t *testing.T) {
	allocated := func(size int64) uint64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		request := Request{Stdin: io.LimitReader(endless("1000 2000 2.5\n"), size), Names: names.New(1), Threads: 1}
		if _, err := Read(context.Background(), request, func(*update.Batch) error { return nil }); err != nil {
			t.Fatal(err)
		}
		runtime.ReadMemStats(&after)
		return after.TotalAlloc - before.TotalAlloc
	}
	if small, large := allocated(2<<20), allocated(20<<20); large > small+small/10 {
		t.Errorf("%d bytes were allocated for the small input, and %d for the large", small, large)
	}
}

func TestEndlessLine(t *testing.T) {
	in := io.MultiReader(strings.NewReader("a b\n"), strings.NewReader(strings.Repeat("x", text.MaxLine+1)))
	_, err := Read(context.Background(), Request{Stdin: in, Names: names.New(1)}, func(*update.Batch) error { return nil })
	checkError(t, err, "stdin:2:...limit")
}

func TestInterruptWhileAPipeIsSilent(t *testing.T) {
	file, fileWriter, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	inProcess, inProcessWriter := io.Pipe()
	for in, writer := range map[io.Reader]io.WriteCloser{file: fileWriter, inProcess: inProcessWriter} {
		ctx, cancel := context.WithCancel(context.Background())
		go func() {
			io.WriteString(writer, strings.Repeat("1 2\n", text.ChunkSize/2))
			cancel()
		}()
		_, err := Read(ctx, Request{Stdin: in, Names: names.New(1), Threads: 2}, func(*update.Batch) error { return nil })
		if writer.Close(); err != context.Canceled {
			t.Errorf("reading a %T ended with %v", in, err)
		}
	}
}

func TestFailureOfApplyEndsTheRead(t *testing.T) {
	full := errors.New("full")
	_, err := Read(context.Background(), Request{Stdin: endless("1 2\n"), Names: names.New(1), Threads: 3}, func(*update.Batch) error { return full })
	if err != full {
		t.Errorf("the error is %v", err)
	}
}

func TestResolve(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "data [1]")
	if err := os.MkdirAll(filepath.Join(dir, "sub.csv"), 0o700); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"b.csv", "a.csv", "[ab].csv", ".hidden.csv", "edges.txt.gz"} {
		writeFile(t, filepath.Join(dir, name), "")
	}
	t.Chdir(t.TempDir())
	for pattern, want := range map[string]string{
		"*.csv": "[ab].csv a.csv b.csv", "[ab].csv": "[ab].csv", "sub.csv": "holds no data files",
		"*.tsv": "no file matches", "edges.txt": "no such file: edges.txt",
	} {
		files, err := source.Resolve(pattern, dir)
		if got := strings.ReplaceAll(strings.Join(files, " "), dir+string(filepath.Separator), ""); err == nil && got != want {
			t.Errorf("%s gives %q, want %q", pattern, got, want)
		} else if err != nil {
			checkError(t, err, want)
		}
	}
	_, err := source.Resolve(filepath.Join(dir, "edges.txt"), "")
	checkError(t, err, "did you mean edges.txt.gz?")
	if err := os.WriteFile("a.csv", nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if files, _ := source.Resolve("a.csv", dir); !slices.Equal(files, []string{"a.csv"}) {
		t.Errorf("the working directory should come first, not %v", files)
	}
}

func TestBadOptions(t *testing.T) {
	for text, want := range map[string]string{
		"fromat=csv": "did you mean format?", "format=cvs": "did you mean csv?", "header=maybe": "true or false",
		"columns=src,dts": "did you mean dst?", "columns=src,weight": "must include", "columns=src,src,dst": "twice",
		"columns=src,,dst": "write _", "columns=src,dst weight=w": "give one", "header=false src=a": "header is false",
		"delimiter=\"": "cannot be a delimiter", "encoding=klingon": "no encoding", "partial=true partial=true": "twice",
	} {
		list := optionList(text)
		_, err := formats.ParseOptions(list)
		checkError(t, err, want)
		if placed, ok := err.(*problem.Error); !ok || placed.Offset != list[len(list)-1].Pos {
			t.Errorf("%s: the error is not at the last option", text)
		}
	}
}
