package source

import (
	"io/fs"
	"path/filepath"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/text"
)

// notData matches the markers, checksums and notes that jobs leave beside their output.
var notData = text.Pattern(`(?i)^[._]|^~\$|\.(crc|crc32|md5|sha\d*|sig|asc|done|success|ok|tmp|inprogress|md|html?|pdf|ya?ml)$|_\$folder\$$|` +
	`^(readme|licen[cs]e|citation|success|(.*[-_.])?manifest|(md5|sha\d+)sums?|checksums?|thumbs\.db|desktop\.ini)(\.\w+)?$`)

// tableLog matches what marks a folder in which a log, not the listing, says which files count.
var tableLog = text.Pattern(`^(_delta_log|\.hoodie|.*\.metadata\.json)$`)

// dataFiles lists a folder and the folders in it, in order of name.
func dataFiles(folder string) (files []string, err error) {
	root := folder + string(filepath.Separator) // so that a link to a folder is followed
	err = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return openError(path, err)
		case path == root:
		case tableLog().MatchString(entry.Name()):
			return problem.Try(problem.New("%s is a Delta, Hudi or Iceberg table, whose files include rows that were removed", folder),
				"export the table's present rows as Parquet")
		case !IsData(entry.Name()):
			if entry.IsDir() {
				return filepath.SkipDir
			}
		case !entry.IsDir():
			files = append(files, path)
		}
		return nil
	})
	if err == nil && len(files) == 0 {
		err = problem.New("the folder %s holds %w", folder, errNoFiles)
	}
	return files, err
}

// IsData reports whether a file of this name is read as part of its folder.
func IsData(name string) bool { return !notData().MatchString(name) }
