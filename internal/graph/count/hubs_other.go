//go:build !amd64

package count

func kernels() []kernel { return []kernel{portable} }
