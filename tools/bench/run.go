package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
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
	for range s.runs {
		for i, k := range contenders {
			name := cmp.Or(k.workload, c.workload)
			want, err := s.prepare(name)
			if err != nil {
				return nil, err
			}
			command, err := s.command(k, c.question, name)
			if err != nil {
				return nil, err
			}
			rows[i].label = cmp.Or(k.label, k.summaries, filepath.Base(command.Path))
			output, err := rows[i].sample(command)
			if err == nil {
				err = k.verify(output, want[c.question])
			}
			if err != nil {
				return nil, fmt.Errorf("%s: %w", rows[i].label, err)
			}
			if own := s.ownSeconds(output); k.peer != "" && own > 0 {
				warmPeer = row{rows[i].label + ", without start-up", append(warmPeer.seconds, own), rows[i].peaks}
			}
		}
	}
	if warmPeer.seconds != nil {
		rows = append(rows, warmPeer)
	}
	return rows, nil
}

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

func (s settings) command(k contender, question, workload string) (*exec.Cmd, error) {
	path := filepath.Join(s.folder, workloads[workload].file)
	// Reading the file first puts it in the page cache, for every contender alike.
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if _, err := io.Copy(io.Discard, file); err != nil {
		return nil, err
	}
	if k.peer != "" {
		words := strings.Fields(*s.peers[k.peer])
		for i := range words {
			words[i] = strings.ReplaceAll(words[i], "{}", path)
		}
		return exec.Command(words[0], words[1:]...), nil
	}
	command := exec.Command(s.binary, append([]string{"--format", "csv", "--no-header"}, k.flags...)...)
	if k.summaries == "" {
		script, err := os.Open(path)
		command.Stdin = pipedFile{script}
		return command, err
	}
	command.Args = append(command.Args, "-c", fmt.Sprintf("CREATE STREAM g WITH %s; LOAD %s INTO g; SELECT %s FROM g", k.summaries, value.Quote(path), question))
	return command, nil
}

// pipedFile hides that it is a file, so that the command reads it through a pipe.
type pipedFile struct{ io.ReadCloser }

func (r *row) sample(command *exec.Cmd) (output string, err error) {
	if script, ok := command.Stdin.(pipedFile); ok {
		defer script.Close()
	}
	var stdout, stderr tail
	command.Stdout, command.Stderr = &stdout, &stderr
	start := time.Now()
	if err := command.Run(); err != nil {
		return "", fmt.Errorf("%w: %s", err, stderr)
	}
	r.seconds = append(r.seconds, time.Since(start).Seconds())
	r.peaks = append(r.peaks, peakBytes(command.ProcessState))
	return string(bytes.TrimSpace(stdout)), nil
}

// tail keeps the end of what is written to it.
type tail []byte

func (t *tail) Write(p []byte) (int, error) {
	const keep = 8 << 10
	*t = append(*t, p...)
	*t = append((*t)[:0], (*t)[max(0, len(*t)-keep):]...)
	return len(p), nil
}

// verify checks the last line of Edgewise's output. A peer must print the answer as a word.
func (k contender) verify(output string, want int64) error {
	if k.peer != "" {
		if !regexp.MustCompile(`(^|\s)` + strconv.FormatInt(want, 10) + `(\s|$)`).MatchString(output) {
			return fmt.Errorf("the answer, %d, is not in its output:\n%s", want, output)
		}
		return nil
	}
	last := output[strings.LastIndexByte(output, '\n')+1:]
	got, err := strconv.ParseFloat(last, 64)
	if err != nil || math.Abs(got-float64(want)) > k.tolerance*float64(want) {
		return fmt.Errorf("it answered %q, and the truth is %d", last, want)
	}
	return nil
}

func (s settings) ownSeconds(output string) (total float64) {
	for _, match := range s.peerTime.FindAllStringSubmatch(output, -1) {
		seconds, _ := strconv.ParseFloat(match[len(match)-1], 64)
		total += seconds
	}
	return total
}
