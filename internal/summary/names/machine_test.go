package names

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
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
