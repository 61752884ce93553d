package names

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/cespare/xxhash/v2"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// randomName draws from every way in which a name can be held, and from the borders between them.
func randomName(rng *rand.Rand) string {
	name := nameOfKind(rng.IntN(len(kinds)), rng.IntN(1<<rng.IntN(13)))
	if rng.IntN(8) == 0 && name != "" {
		const odd = "-0/9:@AFG`afg\x00\x10\xb0\xe1"
		at := rng.IntN(len(name))
		name = name[:at] + odd[rng.IntN(len(odd)):][:1] + name[at+1:]
	}
	return name
}

func nameOfKind(kind, n int) string { return kinds[kind](n, Mix(uint64(n)+1)) }

func uuid(_ int, x uint64) string {
	return fmt.Sprintf("%08x-%04x-%04x-%04x-%012x", x>>32, uint16(x>>16), uint16(x), uint16(x>>8), Mix(x)>>16)
}

func digest(n int, x uint64) string { return fmt.Sprintf("%016x%016x", x, Mix(x))[:14+n%19] }

var kinds = []func(n int, random uint64) string{
	func(n int, _ uint64) string { return strconv.Itoa(n) },
	func(n int, _ uint64) string { return strconv.Itoa(MaxNumber - 50 + n) },
	func(n int, _ uint64) string { return strconv.Itoa(1<<32 - 50 + n) },
	func(n int, x uint64) string { return strconv.FormatInt(int64(x)>>(n%64), 10) },
	func(n int, _ uint64) string { return fmt.Sprint("1844674407370955", 1600+n) },
	func(n int, _ uint64) string { return fmt.Sprint("-922337203685477", 5800+n) },
	func(n int, _ uint64) string { return "0" + strconv.Itoa(n) },
	func(n int, x uint64) string { return strings.Repeat("x", int(x%16)) + strconv.Itoa(n) },
	func(n int, _ uint64) string {
		return fmt.Sprint("https://example.org/", strings.Repeat("/", n%2*300), n)
	},
	func(n int, x uint64) string {
		return strings.Repeat([]string{"a", "\x00", "\xff", "\x04"}[n%4], int(x%24)) + []string{"", "\x00"}[x>>63]
	},
	uuid, digest,
	func(n int, x uint64) string { return strings.ToUpper(uuid(n, x)) },
	func(n int, x uint64) string { return strings.ToUpper(digest(n, x)) },
	func(n int, x uint64) string { return "0x" + digest(n, x) },
}

func checkAgainst(t *testing.T, d *Dict, want []string) {
	t.Helper()
	if d.Len() != len(want) {
		t.Fatalf("%d names, want %d", d.Len(), len(want))
	}
	ids := make([]uint32, len(want)+2)
	if d.LookupAll(append(slices.Clip(want), "not a name", "77777777"), ids); ids[len(want)]&ids[len(want)+1] != Dropped {
		t.Fatalf("unknown names have the ids %v", ids[len(want):])
	}
	for id, name := range want {
		digest := xxhash.NewWithSeed(d.seed)
		digest.WriteString(name)
		found, ok := d.Lookup(name)
		if !ok || int(found) != id || ids[id] != found || d.Name(found) != name || d.Keys()[id] != digest.Sum64() {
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
	for round := range 80 {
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

func TestUUIDsAreLean(t *testing.T) {
	const n = 150_000
	d := New(1)
	for i := range n {
		d.Intern(uuid(i, Mix(uint64(i))))
	}
	if each := d.Bytes() / n; each > 26 {
		t.Errorf("%d bytes to a vertex", each)
	}
}

func TestSorted(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for kind := range len(kinds) + 1 {
		d := New(1)
		for i := range fewNames + 2000 {
			if kind < len(kinds) {
				d.Intern(nameOfKind(kind, i))
			} else {
				d.Intern(nameOfKind(i%kind, i/kind))
				d.Intern(randomName(rng))
			}
		}
		all := make([]uint32, d.Len())
		spelled := make([]string, d.Len())
		for id := range all {
			all[id], spelled[id] = uint32(id), d.Name(uint32(id))
		}
		some := slices.Concat(all[len(all)/2:], all[:3], []uint32{1, 1, 1, 1})
		for _, ids := range [][]uint32{nil, some, {}} {
			want := slices.Clone(ids)
			if ids == nil {
				want = slices.Clone(all)
			}
			slices.SortFunc(want, func(a, b uint32) int { return value.CompareNames(spelled[a], spelled[b]) })
			got := d.Sorted(ids, 1+kind%3)
			for i := 0; ids != nil && i < len(got); i++ {
				got[i] = ids[got[i]]
			}
			if !slices.Equal(got, want) {
				t.Errorf("%d names such as %q are out of order", len(want), spelled[1])
			}
		}
	}
}

func TestSnapshotsOutlastEveryChange(t *testing.T) {
	d, want := New(1), []string{}
	var readers sync.WaitGroup
	add := func(count, kind int) {
		for i := range count {
			if name := nameOfKind(kind, len(want)+i); int(d.Intern(name)) == len(want) {
				want = append(want, name)
			}
		}
		s, then := d.Snapshot(), slices.Clone(want)
		readers.Go(func() { checkAgainst(t, s, then) })
		t.Cleanup(func() { checkAgainst(t, s, then) })
		checkAgainst(t, d, want)
	}
	for _, step := range [][3]int{{pageSize + 9, 10, 5}, {20, 0, 30}, {pageSize, 7, 100}, {99, 11, pageSize}, {50, 0, 0}} {
		add(step[0], step[1])
		d.Intern("taken back")
		d.Truncate(len(want))
		want = want[:len(want)-step[2]]
		d.Truncate(len(want))
	}
	d.Compact(make([]bool, d.Len()))
	want = nil
	add(10, 0)
	readers.Wait()
}

func TestScanIsThePortableOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for range 1000 {
		var slots [bucketSize]uint32
		for i := range slots {
			slots[i] = rng.Uint32() & 0xc0000001
		}
		mark, idMask := rng.Uint32()&0xc0000000, uint32(1)<<rng.IntN(31)-1
		if got, want := scan(&slots, mark, idMask), scanPortably(&slots, mark, idMask); got != want {
			t.Fatalf("%x, mark %x, mask %x: got %b, want %b", slots, mark, idMask, got, want)
		}
	}
}

func TestStoredNamesComeBackOrAreRefused(t *testing.T) {
	rng, d, want := rand.New(rand.NewPCG(9, 1)), New(1), []string{}
	for len(want) < 600 {
		if name := randomName(rng); name != "" && len(name) < 50 && int(d.Intern(name)) == len(want) {
			want = append(want, name)
		}
	}
	var stored bytes.Buffer
	w := codec.NewWriter(&stored)
	d.Encode(w, 7)
	w.Flush()
	decode := func(stored []byte) (*Dict, error) {
		d, r := New(1), codec.NewReader(bytes.NewReader(stored))
		d.Decode(r)
		return d, r.Finish()
	}
	back, err := decode(stored.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	checkAgainst(t, back, want[7:])
	for range 500 {
		damaged := slices.Clone(stored.Bytes())
		damaged[rng.IntN(len(damaged))] = byte(rng.IntN(12))
		back, _ := decode(damaged)
		for id := range uint32(back.Len()) {
			if found, ok := back.Lookup(back.Name(id)); !ok || found != id {
				t.Fatalf("%q was let in, and cannot be found", back.Name(id))
			}
		}
	}
}
