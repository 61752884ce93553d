package names

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/edgewise/edgewise/internal/base/vector"
)

func TestUUIDsAreReadAndSpelledAsThePortableCodeDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, gap := range []uint64{lowerGap, upperGap} {
		for place := range uuidLength {
			for b := range 256 {
				var body, got, want [16]byte
				var text, spelled [uuidLength]byte
				little.PutUint64(body[:], rng.Uint64())
				little.PutUint64(body[8:], rng.Uint64())
				spellUUID(&text, &body, gap)
				if spellUUIDPortably(&spelled, &body, gap); text != spelled {
					t.Fatalf("%x is spelled %s, and not %s", body, text, spelled)
				}
				text[place] = byte(b)
				if ok := readUUID(&got, &text, gap); ok != readUUIDPortably(&want, &text, gap) || ok && got != want {
					t.Fatalf("%q is read as %x, %v", text, got, ok)
				}
			}
		}
	}
}

func TestCandidatesAreThoseOfThePortableCode(t *testing.T) {
	d := New(1)
	var hashes []hash
	for i := range 3000 {
		name := fmt.Sprintf("n%0*d", i%30, i)
		if hashes = append(hashes, hashOf(pack(nil, name))); i%3 > 0 {
			d.Intern(name)
		}
		got, want := make([]uint32, len(hashes)), make([]uint32, len(hashes))
		candidates(d.slots, d.idMask, hashes, got)
		if candidatesPortably(d.slots, d.idMask, hashes, want); !slices.Equal(got, want) {
			t.Fatalf("they differ after %d names", i)
		}
	}
}

func TestNamesInSequenceSpreadOverTheTable(t *testing.T) {
	for _, format := range []string{"%d", "u%d", "user_%d", "%d@example.com", "customer/%012d", "a%dzzzzzzzzzzzzzzzz"} {
		const names, buckets = 1 << 16, 1 << 12
		var counts [buckets]int
		for i := range names {
			counts[hashOf(pack(nil, fmt.Sprintf(format, i)))/bucketSize%buckets]++
		}
		if most := slices.Max(counts[:]); most > 5*names/buckets {
			t.Errorf("%s: %d names in one bucket", format, most)
		}
	}
}

func TestNumbersAreResolvedWithAndWithoutVectors(t *testing.T) {
	defer func(was bool) { vector.Usable = was }(vector.Usable)
	d, random := New(0), rand.New(rand.NewPCG(1, 2))
	for _, n := range random.Perm(1000)[:990] {
		d.Intern(strconv.Itoa(n))
	}
	d.Intern("5000000")
	d.Intern("text")
	d.publish()
	for _, vector.Usable = range []bool{vector.Usable, false} {
		for rows := range 100 {
			var f Finder
			f.Reset(d)
			written, codes := make([]string, 2*rows), make([]uint32, 2*rows)
			for i := range written {
				written[i] = []string{"5000000", "6000000", "text", strconv.Itoa(random.IntN(1000))}[min(random.IntN(100), 3)]
				codes[i] = f.Code([]byte(written[i]))
			}
			f.Resolve(codes[:rows], codes[rows:])
			missed := slices.Collect(f.Missed(codes[:rows], codes[rows:]))
			for i, name := range written {
				if id, known := d.Lookup(name); known && codes[i] != id || !known && (codes[i] < pending || !slices.Contains(missed, i%rows)) {
					t.Fatalf("%s has the code %x, and the rows %v were missed", name, codes[i], missed)
				}
			}
		}
	}
}
