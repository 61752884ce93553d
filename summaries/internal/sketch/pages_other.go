//go:build !linux

package sketch

func preferHugePages([]byte) {}
