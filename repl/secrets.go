package repl

import "regexp"

// secret matches a password in a statement. The engine refuses such a statement, and the shell neither shows nor keeps it.
var secret = regexp.MustCompile(`(?i)kafka://[^'\s]*[@?]|[(,]\s*\w*password\s*=`)
