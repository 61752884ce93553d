// Cluster builds one Edgewise stream from many files, on Apache Beam. Workers summarise
// a file or a share of one each, a tree of merges combines them, and the result is a file that RESTORE opens.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/gcs"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/local"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
)

func main() {
	var j job
	flag.StringVar(&j.Create, "create", "", "the CREATE STREAM statement")
	flag.StringVar(&j.LoadOptions, "load_options", "", "options for each LOAD, such as \"format='seq'\"")
	flag.StringVar(&j.Where, "where", "", "a condition on the rows to keep, such as \"score >= 0.9\"")
	flag.Int64Var(&j.SplitSize, "split_size", 256<<20, "the bytes of a text or Parquet file for one worker; 0 leaves files whole")
	flag.Uint64Var(&j.Seed, "seed", 0, "the stream's seed")
	flag.StringVar(&j.Output, "output", "", "the file to write")
	flag.StringVar(&j.Scratch, "scratch", "", "a folder that every worker can reach, for summaries between merges; by default the output's")
	flag.IntVar(&j.FanIn, "fan_in", 4, "how many summaries one merge combines")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: cluster --create 'CREATE STREAM ...' --output FILE [flags] FILE_FOLDER_OR_GLOB...")
		flag.PrintDefaults()
	}
	flag.Parse()
	beam.Init() // on a worker, this does not return

	if j.Create == "" || j.Output == "" || flag.NArg() == 0 || j.FanIn < 2 {
		fmt.Fprintln(os.Stderr, "cluster: give --create, --output, a --fan_in of 2 or more, and the input files; --help lists the flags")
		os.Exit(2)
	}
	// Without a worker binary, Beam tries to compile one from sources that need not be here.
	if *jobopts.WorkerBinary == "" && runtime.GOOS == "linux" && runtime.GOARCH == "amd64" {
		*jobopts.WorkerBinary, _ = os.Executable()
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	shards, merges, err := j.run(ctx, flag.Args())
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "cluster:", err)
		os.Exit(1)
	}
	fmt.Fprintf(os.Stderr, "wrote %s: %d shards, %d merges\n", j.Output, shards, merges)
}
