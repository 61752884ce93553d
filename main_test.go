package main

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/edgewise/edgewise/internal/sql/value"
)

var update = flag.Bool("update", false, "rewrite the expected output under testdata")

// TestMain puts this test binary on the PATH as edgewise.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"edgewise": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:           "testdata/script",
		UpdateScripts: *update,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// exits STATUS ARG... runs edgewise, and checks its exit status.
			"exits": func(ts *testscript.TestScript, _ bool, args []string) {
				status := 0
				if err := ts.Exec("edgewise", args[1:]...); err != nil {
					exit, ok := err.(*exec.ExitError)
					if !ok {
						ts.Fatalf("%v", err)
					}
					status = exit.ExitCode()
				}
				if strconv.Itoa(status) != args[0] {
					ts.Fatalf("exit status %d, want %s", status, args[0])
				}
			},
			// unescape FILE... expands the Go escapes in files, for bytes that a script cannot show.
			"unescape": func(ts *testscript.TestScript, _ bool, files []string) {
				for _, file := range files {
					text, err := strconv.Unquote(`"` + strings.NewReplacer("\n", `\n`, `"`, `\"`).Replace(ts.ReadFile(file)) + `"`)
					ts.Check(err)
					ts.Check(os.WriteFile(ts.MkAbs(file), []byte(text), 0o666))
				}
			},
		},
	})
}

// TestExamples runs each example from an empty folder, which must stay empty.
func TestExamples(t *testing.T) {
	scripts, _ := filepath.Glob("examples/*.sql")
	if len(scripts) == 0 {
		t.Fatal("no examples")
	}
	for _, script := range scripts {
		name := strings.TrimSuffix(filepath.Base(script), ".sql")
		t.Run(name, func(t *testing.T) {
			path, _ := filepath.Abs(script)
			command := exec.Command("edgewise", "-q", path)
			command.Dir = t.TempDir()
			got, err := command.CombinedOutput()
			if err != nil {
				t.Fatalf("%v\n%s", err, got)
			}
			if litter, _ := os.ReadDir(command.Dir); len(litter) > 0 {
				t.Errorf("it left %s behind", litter[0].Name())
			}
			golden := filepath.Join("testdata", "examples", name+".txt")
			if *update {
				if err := os.WriteFile(golden, got, 0o666); err != nil {
					t.Fatal(err)
				}
			}
			if want, _ := os.ReadFile(golden); string(got) != string(want) {
				t.Errorf("got\n%s\nwant\n%s\nIf the change is meant, run go test . -update", got, want)
			}
		})
	}
}

func TestParseSize(t *testing.T) {
	for text, want := range map[string]int64{
		"2GB": 2e9, "1.5 GiB": 3 << 29, "512m": 512 << 20, "100": 100,
		"": 0, "GB": 0, "-1GB": 0, "0": 0, "2GBB": 0, "NaN": 0, "1e30": 0, "2 apples": 0,
	} {
		if got, err := value.ParseSize(text); got != want || (err == nil) != (want != 0) {
			t.Errorf("value.ParseSize(%q) = %d, %v; want %d", text, got, err, want)
		}
	}
}

func TestCollectorPercent(t *testing.T) {
	const MiB = 1 << 20
	for _, heap := range []struct {
		live, scanned uint64
		want          int
	}{{0, 0, 300}, {24 * MiB, MiB, 50}, {1000 * MiB, MiB, 10}, {1000 * MiB, 600 * MiB, 60}, {1000 * MiB, 2000 * MiB, 100}} {
		if got := collectorPercent(heap.live, heap.scanned); got != heap.want {
			t.Errorf("%+v: got %d", heap, got)
		}
	}
}
