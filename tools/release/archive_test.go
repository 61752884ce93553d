package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"testing"
	"testing/fstest"
)

func TestArchivesUnpackIntoOneFolder(t *testing.T) {
	tree := fstest.MapFS{"examples/data/a.txt": {Data: []byte("1 2\n")}, "main.go": {}}
	files, err := readFiles(tree, []string{"examples"})
	if err != nil || len(files) != 1 {
		t.Fatalf("read %v, %v", files, err)
	}
	if _, err := readFiles(tree, []string{"docs"}); err == nil {
		t.Error("a missing folder went unnoticed")
	}
	files = append([]file{{"edgewise", []byte("program"), 0o755}}, files...)

	packed, _ := packZip("root", files)
	zipped, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		t.Fatal(err)
	}
	if content, err := fs.ReadFile(zipped, "root/examples/data/a.txt"); string(content) != "1 2\n" {
		t.Errorf("the zip file holds %q, %v", content, err)
	}

	packed, _ = packTar("root", files)
	plain, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	entries := tar.NewReader(plain)
	header, err := entries.Next()
	content, _ := io.ReadAll(entries)
	if err != nil || header.Name != "root/edgewise" || header.Mode != 0o755 || string(content) != "program" {
		t.Errorf("the tar file starts with %+v, %q, %v", header, content, err)
	}
}
