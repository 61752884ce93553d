package picture

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"strings"
)

var (
	//go:embed page.html
	page string
	//go:embed page.js
	script string
)

// HTML returns one page that holds the image. Its policy lets it fetch nothing, and run only its own script.
func (p *Picture) HTML() string {
	code := strings.ReplaceAll(script, "\r\n", "\n") // as a browser does before it hashes
	digest := sha256.Sum256([]byte(code))
	return strings.NewReplacer("{{digest}}", base64.StdEncoding.EncodeToString(digest[:]), "{{image}}", p.SVG(), "{{script}}", code).Replace(page)
}
