package formats

// Names lists what the option format takes.
func Names() (names []string) {
	for _, f := range registry {
		names = append(names, f.name)
	}
	return names
}
