package fence

import (
	"errors"
	"io"
	"os"
	"testing"
)

func fenced(t *testing.T) *Fence {
	t.Chdir(t.TempDir())
	for _, folder := range []string{"open/sub", "opener", "closed/deep"} {
		if err := os.MkdirAll(folder, 0o777); err != nil {
			t.Fatal(err)
		}
	}
	for _, file := range []string{"open/a.txt", "open/g.db", "open/[x].txt", "opener/a.txt", "closed/a.txt"} {
		if err := os.WriteFile(file, []byte(file), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for link, target := range map[string]string{
		"open/out.txt": "../closed/a.txt", "open/in.txt": "a.txt", "open/deep": "../closed/deep",
		"open/dangling": "../closed/new.txt", "open/db": "g.db", "open/loop": "loop", "door": "open",
	} {
		if err := os.Symlink(target, link); err != nil {
			t.Skip(err)
		}
	}
	if err := os.Link("open/g.db", "open/hard"); err != nil {
		t.Skip(err)
	}
	f, err := New([]string{"door", "kafka://LocalHost:9092"}, "open/g.db", "")
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestPaths(t *testing.T) {
	f := fenced(t)
	for _, path := range []string{"open/a.txt", "door/a.txt", "open/in.txt", "open/sub/../a.txt", "./open//a.txt", "open/../open/a.txt"} {
		file, err := f.Open(path)
		if err != nil {
			t.Fatalf("%s: %v", path, err)
		}
		if text, _ := io.ReadAll(file); string(text) != "open/a.txt" {
			t.Errorf("%s holds %q", path, text)
		}
		file.Close()
	}
	for _, path := range []string{"open/new.csv", "open/new/folder/a.csv", "open"} {
		if err := f.Check(path); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
	for _, path := range []string{
		"", ".", "closed/a.txt", "closed/missing", "opener/a.txt", "open/../closed/a.txt", "open/out.txt", "open/deep/../a.txt",
		"open/deep/new.txt", "open/dangling", "open/dangling/", "open/loop", "open/missing/../../closed/a.txt", "closed/../open/a.txt",
		"open/g.db", "open/g.db-log", "open/db", "open/hard", "open/a.txt\x00",
	} {
		if _, err := f.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666); !errors.Is(err, ErrOutside) {
			t.Errorf("%q: %v", path, err)
		}
	}
}

func TestPatterns(t *testing.T) {
	f := fenced(t)
	for pattern, allowed := range map[string]bool{
		"open/*.txt": true, "open/*/a*": true, "open/[x].txt": true,
		"*/a.txt": false, "open*/a.txt": false, "open/*/../../closed/*": false, "open/deep/*": false, "closed/?.txt": false,
	} {
		if err := f.Pattern(pattern); (err == nil) != allowed {
			t.Errorf("%s: %v", pattern, err)
		}
	}
}

func TestBrokers(t *testing.T) {
	f := fenced(t)
	if f.Broker("localhost:9092") != nil || f.Broker("localhost:9093") == nil || (*Fence)(nil).Broker("localhost:1") != nil {
		t.Error("a broker is allowed by its host and its port")
	}
	for _, place := range []string{"kafka://localhost", "kafka://localhost:9092/topic", "missing", "open/a.txt", ""} {
		if _, err := New([]string{place}); err == nil {
			t.Errorf("%q was accepted", place)
		}
	}
}
