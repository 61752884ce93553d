package engine

import (
	"reflect"
	"testing"
)

func TestSessionsKeepTheirOwnStreamAndWatches(t *testing.T) {
	db, err := Open(Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	got := map[string][]any{}
	user := func(name string) func(sql string) {
		state := &sessionState{listener: Session{OnResult: func(r *Result) error {
			got[name] = append(got[name], r.Rows[0][len(r.Columns)-1])
			return nil
		}}}
		return func(sql string) {
			t.Helper()
			if err := db.runAs(t.Context(), state, sql, &state.listener); err != nil {
				t.Fatalf("%s: %v", sql, err)
			}
		}
	}
	ann, bob := user("ann"), user("bob")
	ann("CREATE STREAM g; WATCH SELECT edges EVERY 1 EDGES")
	bob("CREATE STREAM h; UNWATCH; INSERT EDGE (1, 2), (2, 3), (3, 4)")
	ann("INSERT EDGE (1, 2)")
	bob("SELECT edges; INSERT EDGE (5, 6) INTO g; DROP STREAM g")
	ann("SELECT vertices")
	if want := map[string][]any{"ann": {int64(1), int64(2), int64(4)}, "bob": {int64(3)}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
