package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries"
)

// manual returns the text of each page, by its path.
func manual(t *testing.T) map[string]string {
	top, _ := filepath.Glob("docs/*.md")
	nested, _ := filepath.Glob("docs/*/*.md")
	pages := map[string]string{}
	for _, path := range slices.Concat(top, nested, []string{"README.md"}) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		pages[path] = string(text)
	}
	return pages
}

// The blocks of a page run in order, in one database, in a scratch folder. They can read the examples' data.
func TestTheSQLOfTheManualRuns(t *testing.T) {
	root, _ := filepath.Abs(".")
	blocks := regexp.MustCompile("(?s)```sql\n(.*?)```")
	for path, text := range manual(t) {
		t.Run(path, func(t *testing.T) {
			t.Chdir(t.TempDir())
			db, err := engine.Open(engine.Options{})
			if err != nil {
				t.Fatal(err)
			}
			defer db.Close()
			for _, block := range blocks.FindAllStringSubmatch(text, -1) {
				if err := db.Run(t.Context(), block[1], &engine.Session{Dir: root}); err != nil {
					t.Fatalf("%v, in\n%s", err, block[1])
				}
			}
		})
	}
}

func TestTheLinksOfTheManualLeadSomewhere(t *testing.T) {
	links := regexp.MustCompile(`\]\(([^):#]+)(#[^)]*)?\)`)
	for path, text := range manual(t) {
		for _, link := range links.FindAllStringSubmatch(text, -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), link[1])); err != nil {
				t.Errorf("%s links to %s, which is missing", path, link[1])
			}
		}
	}
}

func TestTheManualListsEverySummary(t *testing.T) {
	page := manual(t)[filepath.FromSlash("docs/summaries.md")]
	for _, kind := range summaries.Catalogue() {
		if kind.Role != summary.Implicit && !strings.Contains(page, "`"+kind.Name) {
			t.Errorf("docs/summaries.md lacks %s", kind.Name)
		}
	}
}
