//go:build unix && !linux

package feed

import "os"

func identity(_ string, info os.FileInfo) string { return inode(info) }
