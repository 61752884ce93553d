package feed

import (
	"fmt"
	"os"
	"syscall"

	"github.com/edgewise/edgewise/internal/base/atomicfile"
)

func identity(path string, _ os.FileInfo) string {
	file, err := atomicfile.OpenShared(path, os.O_RDONLY, 0)
	if err != nil {
		return ""
	}
	defer file.Close()
	var details syscall.ByHandleFileInformation
	if syscall.GetFileInformationByHandle(syscall.Handle(file.Fd()), &details) != nil {
		return ""
	}
	return fmt.Sprintf("%x-%x", details.FileIndexHigh, details.FileIndexLow)
}
