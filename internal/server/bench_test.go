//go:build unix

package server

import (
	"bufio"
	"context"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/edgewise/edgewise/engine"
)

// pgbench is the client of these benchmarks, for Edgewise and for PostgreSQL alike. Each run lasts
// a fixed time, so give -benchtime 1x.
const benchSeconds = "4"

// pgbench runs a script with prepared statements, and reports and returns the rate.
func pgbench(b *testing.B, url string, clients int, script ...string) (rate float64) {
	logs := filepath.Join(b.TempDir(), "log")
	args := []string{"-n", "-M", "prepared", "-T", benchSeconds, "-c", fmt.Sprint(clients), "-j", fmt.Sprint(min(clients, 2)), "-l", "--log-prefix", logs}
	out := succeed(b, exec.Command("pgbench", slices.Concat(args, script, []string{url + "?options=-cclient_min_messages%3Dwarning"})...))
	rate, _ = strconv.ParseFloat(regexp.MustCompile(`tps = ([\d.]+)`).FindStringSubmatch(out)[1], 64)
	var micros []int
	paths, _ := filepath.Glob(logs + "*")
	for _, path := range paths {
		text, _ := os.ReadFile(path)
		for line := range strings.Lines(string(text)) {
			latency, _ := strconv.Atoi(strings.Fields(line)[2])
			micros = append(micros, latency)
		}
	}
	slices.Sort(micros)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(rate, "statements/s")
	b.ReportMetric(float64(micros[len(micros)*99/100])/1000, "p99-ms")
	return rate
}

func scriptOf(b *testing.B, vertices int, sql string) []string {
	path := filepath.Join(b.TempDir(), "script.sql")
	os.WriteFile(path, fmt.Appendf(nil, "\\set u random(0, %d)\n\\set v random(0, %[1]d)\n%s\n", vertices-1, sql), 0o666)
	return []string{"-f", path}
}

func BenchmarkDurableInserts(b *testing.B) {
	need(b, "pgbench", "--version")
	var alone float64
	for _, clients := range []int{1, 32} {
		b.Run(fmt.Sprint("clients=", clients), func(b *testing.B) {
			s := startWith(b, Config{}, engine.Options{Path: filepath.Join(b.TempDir(), "g.db")})
			s.connect().exec("CREATE STREAM g")
			if rate := pgbench(b, s.url("edgewise"), clients, scriptOf(b, 1_000_000, "INSERT EDGE (:u, :v) INTO g")...); clients == 1 {
				alone = rate
			} else if alone > 0 {
				b.ReportMetric(rate/alone, "x-one-client")
			}
		})
	}
}

// roads is a grid in which 70% of the streets are open, and which opens one for each that it closes.
type roads struct {
	open, closed [][2]int
	random       *rand.Rand
	out          *bufio.Writer
}

func (r *roads) move(from, to *[][2]int, sign string) {
	i, last := r.random.IntN(len(*from)), len(*from)-1
	street := (*from)[i]
	(*from)[i], *from, *to = (*from)[last], (*from)[:last], append(*to, street)
	fmt.Fprintln(r.out, sign, street[0], street[1])
}

func newRoads(side int, file *os.File) *roads {
	r := &roads{random: rand.New(rand.NewPCG(1, 2)), out: bufio.NewWriter(file)}
	for v := range side * side {
		if fmt.Fprintln(r.out, "+", v, v); v%side+1 < side { // the loop adds the vertex
			r.closed = append(r.closed, [2]int{v, v + 1})
		}
		if v+side < side*side {
			r.closed = append(r.closed, [2]int{v, v + side})
		}
	}
	for range len(r.closed) * 7 / 10 {
		r.move(&r.closed, &r.open, "+")
	}
	r.out.Flush()
	return r
}

// change writes changes at the given rate, each millisecond, until ctx ends.
func (r *roads) change(ctx context.Context, perSecond float64) {
	for start, done := time.Now(), 0.0; ctx.Err() == nil; time.Sleep(time.Millisecond) {
		for ; done < perSecond*time.Since(start).Seconds(); done += 2 {
			r.move(&r.open, &r.closed, "-")
			r.move(&r.closed, &r.open, "+")
		}
		r.out.Flush()
	}
}

func BenchmarkConnectedUnderAFeed(b *testing.B) {
	need(b, "pgbench", "--version")
	const side, perSecond = 1000, 10_000
	folder := b.TempDir()
	file, err := os.Create(filepath.Join(folder, "roads.txt"))
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	grid := newRoads(side, file)
	s := startWith(b, Config{Allow: []string{folder}}, engine.Options{Path: filepath.Join(folder, "g.db")})
	c := s.connect()
	c.exec("CREATE STREAM g; CREATE FEED f INTO g FROM '" + file.Name() + "'")
	deletions := func() float64 { return float64(c.rows("SHOW STREAMS")[0][3].(int64)) }
	go grid.change(b.Context(), perSecond)
	// The components are kept current once questions and deletions have alternated for a while.
	eventually(b, "the changes began", func() bool { return deletions() > 0 })
	for range 200 {
		c.rows("SELECT components FROM g")
		time.Sleep(5 * time.Millisecond)
	}
	before, start := deletions(), time.Now()
	pgbench(b, s.url("edgewise"), 8, scriptOf(b, side*side, "SELECT connected(:u, :v) FROM g")...)
	b.ReportMetric(2*(deletions()-before)/time.Since(start).Seconds(), "changes/s")
}

// BenchmarkPostgreSQLLookups is pgbench -S on a million rows, which is what the one above is held against.
func BenchmarkPostgreSQLLookups(b *testing.B) {
	installed, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	if installed == nil {
		b.Skip("the PostgreSQL server is not installed")
	}
	folder, err := os.MkdirTemp("", "postgres")
	if err != nil {
		b.Fatal(err)
	}
	defer os.RemoveAll(folder)
	command := func(name string, args ...string) *exec.Cmd {
		made := exec.Command(filepath.Join(filepath.Dir(installed[0]), name), args...)
		if nobody, err := user.Lookup("nobody"); err == nil && os.Getuid() == 0 { // it refuses to run as root
			id, _ := strconv.Atoi(nobody.Uid)
			os.Chown(folder, id, id)
			made.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: uint32(id), Gid: uint32(id)}}
		}
		made.Dir = folder
		return made
	}
	probe, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		b.Fatal(err)
	}
	probe.Close()
	_, port, _ := net.SplitHostPort(probe.Addr().String())
	succeed(b, command("initdb", "-N", "-D", "data", "-U", "bench", "-A", "trust"))
	postgres := command("postgres", "-D", "data", "-h", "127.0.0.1", "-p", port, "-k", "", "-c", "shared_buffers=256MB")
	if err := postgres.Start(); err != nil {
		b.Fatal(err)
	}
	defer postgres.Wait()
	defer postgres.Process.Signal(syscall.SIGQUIT)
	url := "postgres://bench@" + probe.Addr().String() + "/postgres"
	eventually(b, "PostgreSQL was ready", func() bool { return exec.Command("pg_isready", "-d", url).Run() == nil })
	succeed(b, exec.Command("pgbench", "-iq", "-s", "10", url))
	pgbench(b, url, 8, "-S")
}
