package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/edgewise/edgewise/internal/sql/value"
)

// row is the samples of one contender.
type row struct {
	label          string
	seconds, peaks []float64
}

func (s settings) runCase(c benchCase) ([]row, error) {
	contenders := slices.DeleteFunc(slices.Clone(c.contenders), func(k contender) bool { return k.peer != "" && *s.peers[k.peer] == "" })
	rows := make([]row, len(contenders))
	var warmPeer row
	// Taking turns spreads a drift in the machine's speed over all contenders.
	for run := range s.runs {
		for i, k := range contenders {
			if k.peer != "" && s.peerRuns > 0 && run >= s.peerRuns {
				continue
			}
			rows[i].label = cmp.Or(k.label, k.summaries, k.peer)
			own, err := s.runOnce(c, k, &rows[i])
			switch {
			case err != nil:
				return nil, fmt.Errorf("%s: %w", rows[i].label, err)
			case k.timed:
				rows[i].seconds[run] = own
			case k.peer == "zeppelin" && own > 0:
				warmPeer = row{rows[i].label + ", without start-up", append(warmPeer.seconds, own), rows[i].peaks}
			}
		}
	}
	if warmPeer.seconds != nil {
		rows = append(rows, warmPeer)
	}
	return rows, nil
}

// runOnce adds a sample to a row, checks the answer, and returns the seconds that the contender itself reported.
func (s settings) runOnce(c benchCase, k contender, samples *row) (own float64, err error) {
	name := cmp.Or(k.workload, c.workload)
	want := truth{"components": islands}
	if k.fed.edges == 0 {
		if want, err = s.prepare(name); err != nil {
			return 0, err
		}
	}
	answer, known := want[c.question]
	if !known {
		return 0, fmt.Errorf("%s has no answer for %s; remove it, to have it written again", truthPath(s.folder, name), c.question)
	}
	command, err := s.command(k, c.question, name)
	if err != nil {
		return 0, err
	}
	defer os.Remove(s.labelsPath())
	output, messages, err := samples.sample(command)
	if err == nil && (k.peer == "" || !k.timed) { // a search of the whole graph prints no one distance
		err = k.verify(output, answer)
	}
	if err == nil && strings.Contains(k.script, "{out}") {
		err = verifyLabels(s.labelsPath(), answer)
	}
	if k.peer != "" {
		return s.ownSeconds(output), err
	}
	_, timer, _ := strings.Cut(messages, "Time: ")
	taken, _ := time.ParseDuration(strings.TrimSpace(timer))
	return taken.Seconds(), err
}

func (s settings) labelsPath() string { return filepath.Join(s.folder, "labels.csv") }

// prepare returns the true answers of a workload, which it first writes if it is missing.
// Another process does that, since a child's peak memory starts from its parent's.
func (s settings) prepare(name string) (want truth, err error) {
	if _, err := os.Stat(truthPath(s.folder, name)); err != nil {
		self, err := os.Executable()
		if err != nil {
			return nil, err
		}
		if out, err := exec.Command(self, "-dir", s.folder, "-generate", name).CombinedOutput(); err != nil {
			return nil, fmt.Errorf("writing %s: %w: %s", name, err, out)
		}
	}
	stored, err := os.ReadFile(truthPath(s.folder, name))
	if err != nil {
		return nil, err
	}
	return want, json.Unmarshal(stored, &want)
}

var placeholder = regexp.MustCompile(`\{(-\w+|out|)\}`)

// fill puts paths in the places of {}, {-x} and {out}. Reading a file first puts it in the page cache, for every contender alike.
func (s settings) fill(text, workload string, quote func(string) string) (filled string, err error) {
	filled = placeholder.ReplaceAllStringFunc(text, func(place string) string {
		if place == "{out}" {
			return quote(s.labelsPath())
		}
		name := workload + strings.Trim(place, "{}")
		path := filepath.Join(s.folder, workloads[name].file)
		_, unprepared := s.prepare(name)
		err = cmp.Or(err, unprepared, readThrough(path))
		return quote(path)
	})
	return filled, err
}

func readThrough(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	_, err = io.Copy(io.Discard, file)
	return err
}

func (s settings) command(k contender, question, workload string) (command *exec.Cmd, err error) {
	if k.peer != "" {
		words := strings.Fields(*s.peers[k.peer])
		for i := 0; i < len(words) && err == nil; i++ {
			words[i], err = s.fill(words[i], workload, strings.Clone)
		}
		return exec.Command(words[0], words[1:]...), err
	}
	command = exec.Command(s.binary, append([]string{"--format", "csv", "--no-header"}, k.flags...)...)
	if k.piped {
		path, err := s.fill("{}", workload, strings.Clone)
		if err != nil {
			return nil, err
		}
		script, err := os.Open(path)
		command.Stdin = pipedFile{script}
		return command, err
	}
	if k.fed.edges > 0 {
		command.Stdin = k.fed.reader()
	}
	create := "CREATE STREAM g"
	if k.summaries != "" {
		create += " WITH " + k.summaries
	}
	script, err := s.fill(cmp.Or(k.script, load+"SELECT "+question), workload, value.Quote)
	command.Args = append(command.Args, "-c", create+"; "+script)
	return command, err
}

// pipedFile hides that it is a file, so that the command reads it through a pipe.
type pipedFile struct{ io.ReadCloser }

func (r *row) sample(command *exec.Cmd) (output, messages string, err error) {
	if script, ok := command.Stdin.(pipedFile); ok {
		defer script.Close()
	}
	var stdout, stderr tail
	command.Stdout, command.Stderr = &stdout, &stderr
	start := time.Now()
	if err := command.Run(); err != nil {
		return "", "", fmt.Errorf("%w: %s", err, stderr)
	}
	r.seconds = append(r.seconds, time.Since(start).Seconds())
	r.peaks = append(r.peaks, peakBytes(command.ProcessState))
	return string(bytes.TrimSpace(stdout)), string(stderr), nil
}

// tail keeps the end of what is written to it.
type tail []byte

func (t *tail) Write(p []byte) (int, error) {
	const keep = 8 << 10
	*t = append(*t, p...)
	*t = append((*t)[:0], (*t)[max(0, len(*t)-keep):]...)
	return len(p), nil
}
