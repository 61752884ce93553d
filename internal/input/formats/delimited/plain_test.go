package delimited

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// mostlyPlain returns rows of numbers, with some of everything that a fast path must leave alone.
func mostlyPlain(rng *rand.Rand, delimiter string, columns, rarity int) []byte {
	odd := []string{"", "007", "0", "00", "123456789", "99999999", "-3", "+", "-", "ann", "é", `"7"`, `a"b`, "{}", "#", "'=a", `\N`, "1.5", "1e3", "src", ":", "/", " 4", strings.Repeat("x", 70)}
	var data []byte
	for range 600 {
		if rng.IntN(rarity) == 0 {
			data = append(append(data, "+-"[rng.IntN(2)]), delimiter...)
		}
		for column := 0; column < columns || rng.IntN(rarity) == 0; column++ {
			if column > 0 {
				data = append(data, delimiter...)
			}
			if rng.IntN(rarity) == 0 {
				data = append(data, odd[rng.IntN(len(odd))]...)
			} else {
				data = fmt.Append(data, rng.IntN(1<<rng.IntN(27)))
			}
		}
		if rng.IntN(rarity) == 0 {
			data = append(data, []string{"\r", "\n", "\t", "\r\r", delimiter}[rng.IntN(5)]...)
		}
		data = append(data, '\n')
	}
	return data
}

func decoded(t *Table, data []byte) string {
	c, dict := &updates.Chunk{Data: data}, names.New(1)
	c.Reset(dict, t.Count(data), true)
	t.Decode(c)
	c.Complete()
	var rows strings.Builder
	for i, b := 0, c.Batch(); i < b.Len(); i++ {
		fmt.Fprintln(&rows, dict.Name(c.Finder.Intern(b.Src[i])), dict.Name(c.Finder.Intern(b.Dst[i])), b.Op(i), b.Weight(i), b.Time(i))
	}
	return fmt.Sprint(rows.String(), c.Totals, c.Odd)
}

func TestFastPathsReadAsTheGeneralOneDoes(t *testing.T) {
	defer func(avx2, avx512 bool) { hasAVX2, hasAVX512 = avx2, avx512 }(hasAVX2, hasAVX512)
	vectors := [][2]bool{{hasAVX2, hasAVX512}, {}}
	for seed := range uint64(160) {
		rng := rand.New(rand.NewPCG(seed, 3))
		roles := [][]role.Role{{role.Src, role.Dst}, {role.Src, role.Dst, role.Weight, role.Time}, {role.Weight, role.Dst, -1, role.Src}, {role.Src, role.Dst, role.Weight}}[seed%4]
		table := NewTable(text.Syntax{Delimiter: []string{" ", ",", "\t"}[rng.IntN(3)], Attributes: rng.IntN(2) == 0}, roles)
		table.signs, table.width = rng.IntN(2) == 0, rng.IntN(2)*len(roles)
		if rng.IntN(3) == 0 {
			table.header = []string{"src", "0"}
		}
		if seed%5 == 0 {
			table.Numbers = updates.Numbering{Only: true, Bounded: true, First: 1, Count: [2]int64{1 << 24, 1 << 24}}
		}
		data := mostlyPlain(rng, table.Delimiter, []int{2, 2 + rng.IntN(2), 4, 2 + rng.IntN(2)}[seed%4], []int{10, 100}[rng.IntN(2)])
		want := decoded(table, data)
		fields := !table.Numbers.Only
		for _, table.paths = range []paths{{pairs: seed%4 < 2, fields: fields}, {names: fields && seed%4%3 == 0, fields: fields}} {
			for _, has := range vectors {
				if hasAVX2, hasAVX512 = has[0], has[1]; decoded(table, data) != want {
					t.Fatalf("seed %d, %+v, vectors %v: the rows differ", seed, table.paths, has)
				}
			}
		}
	}
}
