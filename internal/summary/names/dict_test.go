package names

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/cespare/xxhash/v2"

	"github.com/edgewise/edgewise/internal/sql/value"
)

// randomName draws from every way in which a name can be held, and from the borders between them.
func randomName(rng *rand.Rand) string {
	n := rng.IntN(1 << rng.IntN(13))
	switch rng.IntN(8) {
	case 0:
		return strconv.Itoa(MaxNumber - 50 + n)
	case 1:
		return "0" + strconv.Itoa(n)
	case 2:
		return strings.Repeat("x", rng.IntN(16)) + strconv.Itoa(n)
	case 3:
		return strings.Repeat([]string{"a", "\x00", "\xff", "\xfe"}[n%4], rng.IntN(14)) + []string{"", "\x00"}[rng.IntN(2)]
	}
	return strconv.Itoa(n)
}

func checkAgainst(t *testing.T, d *Dict, want []string) {
	t.Helper()
	if d.Len() != len(want) {
		t.Fatalf("%d names, want %d", d.Len(), len(want))
	}
	for id, name := range want {
		digest := xxhash.NewWithSeed(d.seed)
		digest.WriteString(name)
		found, ok := d.Lookup(name)
		if !ok || int(found) != id || d.Name(found) != name || d.Keys()[id] != digest.Sum64() {
			t.Fatalf("%q has id %d, %v, want %d; that id is %q", name, found, ok, id, d.Name(uint32(id)))
		}
		if got := d.Compare(found, found/2); got != value.CompareNames(name, want[id/2]) {
			t.Fatalf("Compare(%q, %q) = %d", name, want[id/2], got)
		}
	}
}

func TestAgainstAList(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	d, want := New(7), []string{}
	for round := range 120 {
		for range rng.IntN(300) {
			name := randomName(rng)
			_, found := d.Lookup(name)
			if found != slices.Contains(want, name) {
				t.Fatalf("Lookup(%q) = %v", name, found)
			}
			if d.Intern(name); !found {
				want = append(want, name)
			}
		}
		switch {
		case round%40 == 39:
			live, kept := make([]bool, len(want)), []string{}
			for id, name := range want {
				if live[id] = rng.IntN(3) > 0; live[id] {
					kept = append(kept, name)
				}
			}
			for id, now := range d.Compact(live) {
				if live[id] != (now != Dropped) || live[id] && kept[now] != want[id] {
					t.Fatalf("Compact moved %d to %d", id, now)
				}
			}
			want = kept
		case round%3 == 0:
			want = want[:max(0, len(want)-rng.IntN(200))]
			d.Truncate(len(want))
		}
		checkAgainst(t, d, want)
	}

	d.Hide(2)
	if _, ok := d.Lookup(want[len(want)-2]); ok {
		t.Error("a hidden name was found")
	}
	checkAgainst(t, d, want[:len(want)-2])
}

func TestFindersWorkWhileNamesAreAdded(t *testing.T) {
	d := New(1)
	var owner sync.Mutex
	var readers sync.WaitGroup
	for seed := range uint64(3) {
		readers.Go(func() {
			rng := rand.New(rand.NewPCG(seed, 0))
			var f Finder
			for round := range 50 {
				var written [2][]string
				var ends [2][]uint32
				f.Reset(d)
				for row := range 300 {
					for side := range ends {
						written[side] = append(written[side], randomName(rng))
						ends[side] = append(ends[side], f.Code([]byte(written[side][row])))
					}
					if row%64 == 0 {
						f.Resolve(ends[0], ends[1])
					}
				}
				f.Resolve(ends[0], ends[1])
				owner.Lock()
				if !f.Stale() {
					for side, ids := range ends {
						for row := range f.Missed(ends[0], ends[1]) {
							ids[row] = f.Intern(ids[row])
						}
						for row, id := range ids {
							if d.Name(id) != written[side][row] {
								t.Errorf("%q came back as %q", written[side][row], d.Name(id))
							}
						}
					}
				}
				if round%10 == 9 {
					d.Truncate(d.Len() * (1 + rng.IntN(9)) / 10)
				}
				owner.Unlock()
			}
		})
	}
	readers.Wait()
}

func TestDenseNumbersAreLean(t *testing.T) {
	const n = 200_000
	d := New(1)
	for _, number := range rand.New(rand.NewPCG(3, 4)).Perm(n) {
		d.Intern(strconv.Itoa(number))
	}
	if each := d.Bytes() / n; each > 20 {
		t.Errorf("%d bytes to a vertex", each)
	}
}

func TestRepeatedRollbacksDoNotGrow(t *testing.T) {
	d := New(1)
	for i := range 100 {
		d.Intern(fmt.Sprint("kept", i))
	}
	for i := range 20_000 {
		d.Intern(fmt.Sprint("a name that is rolled back ", i))
		d.Truncate(100)
	}
	if d.Bytes() > 20_000 {
		t.Errorf("100 names take %d bytes", d.Bytes())
	}
}
