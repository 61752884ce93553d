//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// The commands of a guide run in order in an empty folder. Each must print the text that follows it, or nothing.
func TestTheGuides(t *testing.T) {
	guides, _ := filepath.Glob("docs/guides/*.md")
	if len(guides) == 0 {
		t.Fatal("no guides")
	}
	steps := regexp.MustCompile("(?s)```sh\n(.*?)```\n(\n```text\n(.*?)```\n)?")
	for _, path := range guides {
		t.Run(path, func(t *testing.T) {
			page, _ := os.ReadFile(path)
			folder := t.TempDir()
			rewritten := steps.ReplaceAllStringFunc(string(page), func(step string) string {
				parts := steps.FindStringSubmatch(step)
				command := exec.Command("sh", "-ec", parts[1])
				command.Dir = folder
				got, err := command.CombinedOutput()
				if err != nil || string(got) != parts[3] && !*update {
					t.Fatalf("%s\nprints\n%s\nand not\n%s\n%v", parts[1], got, parts[3], err)
				}
				if step = strings.TrimSuffix(step, parts[2]); len(got) > 0 {
					step += "\n```text\n" + string(got) + "```\n"
				}
				return step
			})
			if *update {
				os.WriteFile(path, []byte(rewritten), 0o666)
			}
		})
	}
}
