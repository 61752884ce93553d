//go:build !amd64

package sketch

type (
	block  struct{}
	kernel func()
)

func kernels() []kernel { return nil }

func (s *incidence) foldVectors(*worker, uint32, []uint32) []uint32 { panic("no vector kernel") }
