package main

import (
	"bufio"
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"testing"
)

// Published figures can be compared only while the workloads stay the same.
func TestWorkloadsKeepTheirBytes(t *testing.T) {
	digest := sha256.New()
	out := bufio.NewWriter(digest)
	answers := workloads["rmat16"].write(out, rand.New(rand.NewPCG(20, 26)))
	out.Flush()
	if got := fmt.Sprintf("%x", digest.Sum(nil)[:8]); got != "2f17c8f8ef0deb8f" {
		t.Errorf("rmat16 has the digest %s", got)
	}
	if answers["components"] != 12 || answers["triangles"] != 15_615_058 || answers["cores"] != 978961 {
		t.Errorf("rmat16 has the answers %v", answers)
	}
}

func TestAWrongAnswerFailsTheRun(t *testing.T) {
	for _, c := range []struct {
		contender contender
		output    string
		right     bool
	}{
		{contender{}, "true\n100", true},
		{contender{}, "100\n101", false},
		{contender{}, "7,,100", true},
		{contender{tolerance: 0.03}, "102", true},
		{contender{tolerance: 0.03}, "104", false},
		{contender{peer: "cc"}, "There are 100 components", true},
		{contender{peer: "cc"}, "0.100 seconds, 1000 components", false},
	} {
		if err := c.contender.verify(c.output, 100); (err == nil) != c.right {
			t.Errorf("%+v on %q: %v", c.contender, c.output, err)
		}
	}
}
