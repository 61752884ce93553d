package store_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/engine/internal/store"
	"github.com/edgewise/edgewise/engine/internal/store/disktest"
	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
)

var path, _ = filepath.Abs("/simulated/g.db")

// model holds each stream's bytes: those of its checkpoint, and then those of its records.
type model map[string]string

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// read returns the streams that are whole, and the names of the others.
func read(d *store.Database) (whole model, damaged []string) {
	whole = model{}
	for _, name := range d.Streams() {
		var data []byte
		var err error
		if all := func(r *codec.Reader) { data = append(data, r.String()...) }; strings.HasPrefix(name, "s:") {
			err = d.Load(context.Background(), name, all, all)
		} else {
			data, err = d.Payloads(name)
		}
		if err != nil {
			damaged = append(damaged, name)
		} else {
			whole[name] = string(data)
		}
	}
	return whole, damaged
}

func text(s string) func(*codec.Writer) { return func(w *codec.Writer) { w.String(s) } }

func encoded(s string) string {
	var out strings.Builder
	w := codec.NewWriter(&out)
	w.String(s)
	w.Flush()
	return out.String()
}

func noise(rng *rand.Rand, length int) string {
	raw := make([]byte, length)
	rand.NewChaCha8([32]byte{byte(rng.Uint32()), byte(rng.Uint32())}).Read(raw)
	return string(raw)
}

// change makes a random change, and returns the model after it. A few take several frames.
func change(rng *rand.Rand, d *store.Database, before model, large int) (after model, commit *store.Commit, err error) {
	after = maps.Clone(before)
	name, data := "s:"+fmt.Sprint(rng.IntN(3)), noise(rng, []int{10, 10, 100, 3000, large}[rng.IntN(5)])
	_, exists := before[name]
	switch choice := rng.IntN(12); {
	case !exists || choice < 3:
		after[name] = data
		commit, err = d.Checkpoint(context.Background(), name, text(data))
	case choice == 3:
		delete(after, name)
		commit, err = d.Drop(name)
	default:
		w, err := d.Begin(name)
		if err != nil {
			return nil, nil, err
		}
		if w.Write([]byte(encoded(data))); choice == 4 {
			w.Abort()
			return nil, nil, errors.New("aborted")
		}
		after[name] += data
		commit, err = w.Finish()
		return after, commit, err
	}
	return after, commit, err
}

// failEachStep commits in groups, and now and then goes on as a new process would after a kill.
func failEachStep(t *testing.T, files map[string][]byte, changes, seeds int) {
	first, err := store.Open(disktest.New(nil, files), path)
	must(t, err)
	initial, _ := read(first)
	for seed := range seeds {
		for step, failed := 0, true; failed; step++ {
			disk, rng := disktest.New(graphtest.Rand(1000*seed+step), files), graphtest.Rand(seed/3)
			disk.Fail(step, []int{1, 2 + step%4, math.MaxInt32}[seed%3])
			// The first is what was acknowledged. The others may be found too.
			possible, latest := []model{initial}, initial
			verify := func(disk store.Disk) (*store.Database, model) {
				d, err := store.Open(disk, path)
				if errors.Is(err, disktest.ErrInjected) {
					return nil, nil
				}
				must(t, err)
				got, damaged := read(d)
				if damaged != nil || d.Unaccounted() || !slices.ContainsFunc(possible, func(m model) bool { return maps.Equal(m, got) }) {
					t.Fatalf("seed %d, step %d: found streams %v, of which %v are damaged", seed, step, d.Streams(), damaged)
				}
				return d, got
			}
			d, _ := verify(disk)
			var commits []*store.Commit
			var waiting []model
			for i := 0; i < changes && d != nil; i++ {
				if after, commit, err := change(rng, d, latest, 270_000); err == nil {
					commits, waiting, possible, latest = append(commits, commit), append(waiting, after), append(possible, after), after
				}
				if disk.Failed() {
					verify(disktest.New(nil, disk.AfterPowerLoss()))
				}
				switch rng.IntN(8) {
				case 0, 1, 2:
					continue
				case 3:
					d, latest = verify(disk)
					commits, waiting = nil, nil
				}
				var sound model
				for i, commit := range commits {
					if err := commit.Wait(); err == nil {
						possible, sound = append([]model{waiting[i]}, waiting[i+1:]...), waiting[i]
						continue
					}
					must(t, d.Recover(func(string, bool) error { return nil }))
					if latest, _ = read(d); sound != nil && !maps.Equal(latest, sound) {
						t.Fatalf("seed %d, step %d: it did not go back to the last sync", seed, step)
					}
					if !errors.Is(commit.Wait(), store.ErrUnknown) {
						possible = []model{latest}
					}
				}
				commits, waiting = nil, nil
			}
			if d != nil {
				d.Close()
			}
			verify(disktest.New(nil, disk.AfterPowerLoss()))
			failed = disk.Failed()
		}
	}
}

func TestEveryFailedStepLeavesWholeCommits(t *testing.T) {
	store.CompactEarly(t)
	failEachStep(t, nil, 12, graphtest.Runs(3, 300))
}

func format1(t *testing.T) []byte {
	old, err := os.ReadFile("../../../testdata/format1/streams.db")
	must(t, err)
	return old
}

func TestEveryFailedStepOfAConversionLeavesTheOldStreams(t *testing.T) {
	failEachStep(t, map[string][]byte{path: format1(t)}, 2, graphtest.Runs(1, 30))
}

func TestATornMetaPageOfFormat1LeavesTheOther(t *testing.T) {
	for page := range 2 {
		old := format1(t)
		clear(old[page*4096:][:50])
		d, err := store.Open(disktest.New(nil, map[string][]byte{path: old}), path)
		must(t, err)
		if whole, damaged := read(d); len(whole) == 0 || damaged != nil || d.Warning == "" {
			t.Errorf("page %d: %d streams are whole, %v damaged, and the warning is %q", page, len(whole), damaged, d.Warning)
		}
	}
}

// Whatever is hit, a stream is as it was or is called damaged, and what is salvaged is a state that it once had.
func TestDamageIsNeverMisread(t *testing.T) {
	spared := 0
	for seed := range graphtest.Runs(300, 20_000) {
		rng := graphtest.Rand(seed)
		disk := disktest.New(rng, nil)
		d, err := store.Open(disk, path)
		must(t, err)
		latest, past := model{}, map[string]bool{}
		for range 20 {
			if after, _, err := change(rng, d, latest, 20); err == nil {
				latest = after
			}
			for name, data := range latest {
				past[name+data] = true
			}
		}
		must(t, d.Close())
		data := disk.AfterPowerLoss()[path]
		switch at := rng.IntN(len(data)); seed % 2 {
		case 0:
			data[at] ^= 1 << rng.IntN(8)
		case 1:
			clear(data[at:min(len(data), at+rng.IntN(4096))])
		}
		disk = disktest.New(rng, map[string][]byte{path: data})
		if d, err = store.Open(disk, path); err != nil {
			continue // both headers
		}
		whole, damaged := read(d)
		for name, data := range whole {
			if data != latest[name] {
				t.Fatalf("seed %d: %s was misread", seed, name)
			}
		}
		for name := range latest {
			if _, ok := whole[name]; !ok && !slices.Contains(damaged, name) && !d.Unaccounted() {
				t.Fatalf("seed %d: %s vanished without a word", seed, name)
			}
		}
		if damaged != nil && len(whole) > 0 {
			spared++
		}
		must(t, d.Salvage(t.Context(), path+"2", func(string, int, error) {}))
		d, err = store.Open(disk, path+"2")
		must(t, err)
		saved, damaged := read(d)
		for name, data := range saved {
			if damaged != nil || !past[name+data] || whole[name] != "" && whole[name] != data {
				t.Fatalf("seed %d: %s was salvaged as it never was", seed, name)
			}
		}
	}
	if spared == 0 {
		t.Error("damage to one stream never spared another")
	}
}

func TestTheFileStaysLevel(t *testing.T) {
	store.CompactEarly(t)
	rng := graphtest.Rand(1)
	d, err := store.Open(store.System, filepath.Join(t.TempDir(), "g.db"))
	must(t, err)
	defer d.Close()
	for range 20 {
		_, err := d.Checkpoint(t.Context(), "g", text(noise(rng, 100_000)))
		if must(t, err); d.Size() > 320_000 {
			t.Fatalf("the file has grown to %d bytes", d.Size())
		}
	}
}
