package role

import (
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// OpStyle is how a column spells insertions and deletions.
type OpStyle uint8

const (
	Words       OpStyle = iota
	DeletedFlag         // true deletes
	SQLServer           // __$operation: 1 deletes, 2 inserts, 3 and 4 are an update's old and new rows
)

var opWords = [...]struct{ inserts, deletes []string }{
	Words: {
		strings.Fields("+ +1 1 insert add i c r +i +u inserted added create created update_postimage update_postimages update_after"),
		strings.Fields("- -1 0 delete remove d -d -u del deleted removed update_preimage update_before"),
	},
	DeletedFlag: {[]string{"false", "", "0", "f", "no", "n", "0.0"}, []string{"true", "1", "t", "yes", "y", "1.0"}},
	SQLServer:   {[]string{"2", "4"}, []string{"1", "3"}},
}

// IsUpdate reports whether an op stands for a changed row without saying what it was before.
func IsUpdate(op string) bool {
	return slices.Contains([]string{"u", "update", "updated", "upsert", "modify"}, strings.ToLower(op))
}

// Parse reads an op in this style.
func (s OpStyle) Parse(word string) (update.Op, error) {
	if s == Words && len(word) == 1 { // the usual case, without a search
		switch word[0] {
		case '+', '1':
			return update.Insert, nil
		case '-', '0':
			return update.Delete, nil
		}
	}
	bare := strings.ToLower(strings.TrimPrefix(word, "'")) // COPY guards a sign against spreadsheets
	switch {
	case slices.Contains(opWords[s].inserts, bare):
		return update.Insert, nil
	case slices.Contains(opWords[s].deletes, bare):
		return update.Delete, nil
	case s == DeletedFlag:
		return 0, problem.Try(problem.New("%q does not say whether the row is deleted", problem.Excerpt(word, 120)), "write true or false, or give op='' to insert every row")
	case IsUpdate(word):
		return 0, problem.Try(problem.New("this is an update without its old value, so the edge that it replaces is not known"),
			"log the old row too, as -U before +U, or as a deletion before an insertion")
	}
	return 0, problem.Try(problem.New("%q is not an op", problem.Excerpt(word, 120)), "write +, 1, I, insert or add, or -, 0, D, delete or remove")
}

// IsOp reports whether a word could be in a column of ops.
func IsOp(word string) bool {
	word = strings.ToLower(strings.TrimPrefix(word, "'"))
	return slices.Contains(opWords[Words].inserts, word) || slices.Contains(opWords[Words].deletes, word) || IsUpdate(word)
}

// IsSign reports whether a field is an op that needs no column of its own.
func IsSign(field string) bool {
	return field == "+" || field == "-" || len(field) == 2 && (field == "+I" || field == "-D" || field == "-U" || field == "+U")
}
