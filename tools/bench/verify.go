package main

import (
	"bufio"
	"bytes"
	"fmt"
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"
)

// verify checks the last field of Edgewise's output. A peer must print the answer as a word.
func (k contender) verify(output string, want int64) error {
	if k.peer != "" {
		if !regexp.MustCompile(`(^|\s)` + strconv.FormatInt(want, 10) + `(\s|$)`).MatchString(output) {
			return fmt.Errorf("the answer, %d, is not in its output:\n%s", want, output)
		}
		return nil
	}
	last := output[strings.LastIndexAny(output, ",\n")+1:]
	got, err := strconv.ParseFloat(last, 64)
	if err != nil || math.Abs(got-float64(want)) > k.tolerance*float64(want) {
		return fmt.Errorf("it answered %q, and the truth is %d", last, want)
	}
	return nil
}

// verifyLabels checks that as many vertices are their own label as there are components.
func verifyLabels(path string, components int64) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	lines, own := bufio.NewScanner(file), int64(0)
	for lines.Scan() {
		if vertex, label, _ := bytes.Cut(lines.Bytes(), []byte(",")); bytes.Equal(vertex, label) {
			own++
		}
	}
	if lines.Err() == nil && own != components {
		return fmt.Errorf("it wrote %d labels, and the truth is %d", own, components)
	}
	return lines.Err()
}

func (s settings) ownSeconds(output string) (total float64) {
	for _, match := range s.peerTime.FindAllStringSubmatch(output, -1) {
		seconds, _ := strconv.ParseFloat(match[len(match)-1], 64)
		total += seconds
	}
	return total
}
