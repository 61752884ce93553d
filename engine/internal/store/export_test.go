package store

import "testing"

// CompactEarly makes small files worth compacting, for the rest of a test.
func CompactEarly(t *testing.T) {
	was := minGarbage
	minGarbage = 1
	t.Cleanup(func() { minGarbage = was })
}

// Payloads returns the bytes of a stream as they are stored.
func (d *Database) Payloads(name string) (data []byte, err error) {
	for f, err := range d.frames(name) {
		if err != nil {
			return nil, err
		}
		data = append(data, f.payload...)
	}
	return data, nil
}
