// Bench measures whole runs of Edgewise, from file to answer, beside any peers that it is given.
//
//	go run ./tools/bench [flags] [case...]
//
// It makes its workloads once, runs the contenders of each case in turn, checks every
// answer, and prints median wall time and peak memory with their ratios.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

type settings struct {
	binary, folder string
	runs, peerRuns int
	peers          map[string]*string
	peerTime       *regexp.Regexp
}

func main() {
	log.SetFlags(0)
	s := settings{peers: map[string]*string{}}
	flag.StringVar(&s.binary, "binary", "", "the edgewise binary to measure; by default it is built from this module")
	flag.StringVar(&s.folder, "dir", filepath.Join(os.TempDir(), "edgewise-bench"), "where the workloads are kept, about 4 GB")
	flag.IntVar(&s.runs, "runs", 3, "runs of each contender")
	flag.IntVar(&s.peerRuns, "peer-runs", 0, "runs of each peer, if they are to be fewer")
	for peer, what := range peerRoles {
		s.peers[peer] = flag.String(peer, "", "a peer `command` that "+what+"; {} stands for the file")
	}
	peerTime := flag.String("peer-seconds", "", "a `regexp` that captures, in a peer's output, seconds to add up as its own time, without start-up")
	generate := flag.String("generate", "", "only write the named `workload`")
	flag.Usage = func() {
		fmt.Fprintf(os.Stderr, "usage: bench [flags] [case...]\ncases: %s\n", strings.Join(caseNames(), " "))
		flag.PrintDefaults()
	}
	flag.Parse()

	var err error
	if *generate != "" {
		err = writeWorkload(s.folder, *generate)
	} else if s.peerTime, err = regexp.Compile(*peerTime); err == nil {
		err = s.measure(flag.Args())
	}
	if err != nil {
		log.Fatal("bench: ", err)
	}
}

func (s settings) measure(chosen []string) error {
	for _, name := range chosen {
		if !slices.Contains(caseNames(), name) {
			return fmt.Errorf("there is no case %s; choose from %s", name, strings.Join(caseNames(), ", "))
		}
	}
	if s.runs < 1 {
		return fmt.Errorf("-runs must be at least 1")
	}
	if s.binary == "" {
		s.binary = filepath.Join(s.folder, "edgewise")
		build := exec.Command("go", "build", "-o", s.binary, "github.com/edgewise/edgewise")
		build.Env = append(os.Environ(), "CGO_ENABLED=0") // as a release is built
		if out, err := build.CombinedOutput(); err != nil {
			return fmt.Errorf("building edgewise: %w: %s", err, out)
		}
	}
	fmt.Println("| Case | Contender | Seconds | Peak MiB | Time, against the first | Memory, against the first |")
	fmt.Println("|---|---|--:|--:|--:|--:|")
	for _, c := range cases {
		if (len(chosen) > 0 || c.name == slowCase) && !slices.Contains(chosen, c.name) {
			continue
		}
		rows, err := s.runCase(c)
		if err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
		for _, row := range rows {
			seconds, peak := median(row.seconds), median(row.peaks)
			fmt.Printf("| %s | %s | %.3g | %.0f | %.2f× | %.2f× |\n", c.name, row.label, seconds, peak/(1<<20),
				seconds/median(rows[0].seconds), peak/median(rows[0].peaks))
		}
	}
	return nil
}

func median(samples []float64) float64 {
	sorted := slices.Sorted(slices.Values(samples))
	return (sorted[len(sorted)/2] + sorted[(len(sorted)-1)/2]) / 2
}
