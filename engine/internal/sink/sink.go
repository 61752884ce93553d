// Package sink is where the rows of a stored watch go: a file of JSON lines, or a Kafka topic.
package sink

import (
	"context"
	"strings"

	"github.com/edgewise/edgewise/internal/base/fence"
)

// Sink takes lines.
type Sink interface {
	// Write returns nil once every line is kept for good. After an error some may be, and all are given again.
	Write(ctx context.Context, lines []byte) error
	Close()
}

// IsFile tells a path from the address of a topic.
func IsFile(target string) bool { return !strings.Contains(target, "://") }

// Check refuses a target that cannot be written to, and returns it as it should be stored.
func Check(target string, options map[string]any, allowed *fence.Fence) (string, error) {
	if IsFile(target) {
		return checkFile(target, options, allowed)
	}
	return checkTopic(target, options, allowed)
}

// New returns the sink of a target that Check has passed. A topic gets each line as a record with the given key.
func New(target, key string, options map[string]any, allowed *fence.Fence) Sink {
	if IsFile(target) {
		return &file{target, allowed}
	}
	return &topic{address: target, key: []byte(key), options: options, allowed: allowed}
}
