package main

import (
	"bufio"
	"io"
	"math/rand/v2"
	"strconv"
)

// islands is the number of components of a feed.
const islands = 10

// feed is a random graph that is too large to keep as a file. Each edge joins two vertices with the same last
// digit. At a mean degree of 40, each such island is in one piece but for a chance of one in a billion.
type feed struct{ vertices, edges uint64 }

func (f feed) reader() io.Reader {
	in, pipe := io.Pipe()
	go func() {
		out, rng := bufio.NewWriterSize(pipe, 1<<20), rand.New(rand.NewPCG(20, 26))
		var err error
		for i := uint64(0); i < f.edges && err == nil; i++ {
			u := rng.Uint64N(f.vertices)
			line := append(strconv.AppendUint(out.AvailableBuffer(), u, 10), ' ')
			line = strconv.AppendUint(line, rng.Uint64N(f.vertices/islands)*islands+u%islands, 10)
			_, err = out.Write(append(line, '\n'))
		}
		pipe.CloseWithError(out.Flush())
	}()
	return pipedFile{in}
}
