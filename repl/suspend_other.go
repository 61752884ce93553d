//go:build !unix

package repl

func suspend() {}
