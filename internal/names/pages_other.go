//go:build !linux

package names

func preferHugePages([]byte) {}
