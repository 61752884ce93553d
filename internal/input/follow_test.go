package input

import (
	"context"
	"io"
	"os"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/edgewise/edgewise/internal/summary/update"
)

// feed runs Follow on another goroutine.
type feed struct {
	*testing.T
	lock    sync.Mutex
	applied chan string
	done    chan error
	cancel  func()
	report  Report
}

func startFeed(t *testing.T, request Request) *feed {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	t.Cleanup(cancel)
	f, r := &feed{T: t, applied: make(chan string, 100), done: make(chan error, 1), cancel: cancel}, newRecorder()
	request.Names = r.dict
	go func() {
		var err error
		f.report, err = Follow(ctx, request, &f.lock, func(b *update.Batch) error {
			if f.lock.TryLock() {
				t.Error("apply was called without the lock")
			}
			r.updates = nil
			r.apply(b)
			for _, text := range r.updates {
				f.applied <- text
			}
			return nil
		})
		close(f.applied)
		f.done <- err
	}()
	return f
}

// expect also shows that the lock is free while the feed waits.
func (f *feed) expect(updates ...string) {
	f.Helper()
	for _, want := range updates {
		if got := <-f.applied; got != want {
			f.Fatalf("applied %q, want %q", got, want)
		}
	}
	f.lock.Lock()
	defer f.lock.Unlock()
}

func TestFollowAppliesEachLineAsItComes(t *testing.T) {
	for _, lines := range [][3]string{
		{"a b\n", "b c\n", "c d"},
		{"a b\r", "\nb c\r", "\nc d\r\n"},
		{"\ufeff# note\nto,from\nb,a\n", "\"c\",b\n", "d,c\n"},
		{"{\"src\":\"a\",\"dst\":\"b\"}\n", "{\"src\":\"b\",\"dst\":\"c\"}\n", "{\"src\":\"c\",\"dst\":\"d\"}"},
		{"\xff\xfea\x00 \x00b\x00\n\x00", "b\x00 \x00c\x00\n\x00", "c\x00 \x00d\x00"},
	} {
		in, out := io.Pipe()
		f := startFeed(t, Request{Stdin: in})
		for i, line := range lines {
			for at := range len(line) {
				io.WriteString(out, line[at:at+1])
			}
			if i == 2 {
				out.Close()
			}
			f.expect([]string{"a>b", "b>c", "c>d"}[i])
		}
		if err := <-f.done; err != nil || f.report.Rows != 3 {
			t.Errorf("%q: %d rows, %v", lines, f.report.Rows, err)
		}
	}
}

func TestFollowKeepsTheLinesBeforeABadOne(t *testing.T) {
	in, out := io.Pipe()
	defer out.Close()
	f := startFeed(t, Request{Stdin: in})
	io.WriteString(out, "1 2\r")
	f.expect("1>2")
	io.WriteString(out, "\n2 3\r\noops\r\n3 4\r\n")
	f.expect("2>3", "")
	checkError(t, <-f.done, "stdin:3:...oops")
	if f.report.Rows != 2 {
		t.Errorf("%d rows were reported", f.report.Rows)
	}
}

func TestFollowLearnsNothingFromASkippedLine(t *testing.T) {
	in, out := io.Pipe()
	defer out.Close()
	f := startFeed(t, Request{Stdin: in, Options: parseOptions(t, "on_error=skip")})
	io.WriteString(out, "connected\n")
	io.WriteString(out, "a,b\n")
	f.expect("a>b")
}

func TestFollowSurvivesTruncationAndRotation(t *testing.T) {
	path := writeFile(t, "log.csv", "to,from\nb,a\nc,")
	add := func(path, text string) {
		file, err := os.OpenFile(path, os.O_APPEND|os.O_WRONLY, 0)
		if err != nil {
			t.Fatal(err)
		}
		file.WriteString(text)
		file.Close()
	}
	f := startFeed(t, Request{Files: []string{path}})
	f.expect("a>b")
	add(path, "b\nhalf a li")
	f.expect("b>c")
	writeFile(t, path, "a name longer than all that was there,c\n")
	f.expect("c>a name longer than all that was there")
	if runtime.GOOS != "windows" { // where an open file cannot be renamed
		if err := os.Rename(path, path+".1"); err != nil {
			t.Fatal(err)
		}
		writeFile(t, path, "")
		add(path+".1", "e,d\n")
		add(path, "from,to\ne,f\n")
		f.expect("d>e", "e>f")
	}
	f.cancel()
	if err := <-f.done; err != context.Canceled || !strings.Contains(f.report.Notices[0], "truncated") {
		t.Errorf("ended with %v and %+v", err, f.report)
	}
}

func TestFollowRefusesBinaryRecords(t *testing.T) {
	f := startFeed(t, Request{Stdin: strings.NewReader(zeppelinFile(2, 1, [3]uint32{0, 0, 1}))})
	checkError(t, <-f.done, "use LOAD")
}
