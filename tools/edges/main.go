// Edges writes a random graph of any size to standard output, for trying Edgewise through a pipe.
//
//	go run ./tools/edges -vertices 30000000 -edges 500000000 -groups 1000
//
// An edge joins two vertices that are equal modulo the number of groups. So at a mean degree
// well above the logarithm of the vertices, the groups are the components, and v's label is v mod groups.
package main

import (
	"flag"
	"log"
	"math/bits"
	"math/rand/v2"
	"os"
	"strconv"
)

func main() {
	vertices := flag.Uint64("vertices", 1_000_000, "the number of vertices")
	edges := flag.Uint64("edges", 16_000_000, "the number of lines, a few of which are repeats or self-loops")
	groups := flag.Uint64("groups", 1000, "the number of groups that no edge joins")
	flag.Parse()
	if *groups == 0 || *vertices%*groups != 0 || *vertices == 0 {
		log.Fatal("the vertices must be a multiple of the groups")
	}
	rng := rand.NewPCG(1, 2)
	below := func(n uint64) uint64 {
		scaled, _ := bits.Mul64(rng.Uint64(), n)
		return scaled
	}
	size := *vertices / *groups
	var text []byte
	for left := *edges; left > 0; left-- {
		group := below(*groups)
		text = append(strconv.AppendUint(text, group+*groups*below(size), 10), ' ')
		text = append(strconv.AppendUint(text, group+*groups*below(size), 10), '\n')
		if len(text) >= 64<<10 || left == 1 {
			if _, err := os.Stdout.Write(text); err != nil {
				log.Fatal(err)
			}
			text = text[:0]
		}
	}
}
