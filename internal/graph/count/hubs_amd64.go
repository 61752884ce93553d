package count

import "golang.org/x/sys/cpu"

// kernels lists those that this processor can run, the fastest first.
func kernels() []kernel {
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512VPOPCNTDQ {
		return []kernel{{commonAVX512, 8}, portable}
	}
	return []kernel{portable}
}

//go:noescape
func commonAVX512(lines []line, start, hubs []uint32, marked []line) int64
