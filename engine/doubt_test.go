package engine

import (
	"strings"
	"testing"
)

func TestOneDeleteOfAnExpiredCopyAndALiveOne(t *testing.T) {
	expect(t, open(t, Options{}), `CREATE STREAM g WITH WINDOW 1, EXACT(edges=0); INSERT EDGE (1, 2, 5), (1, 2, 7);
		DELETE EDGE (1, 2, 5), (1, 2, 7); SELECT edges`, "0")
}

// expectDoubt checks that the last query of sql is left unsettled, with a warning.
func expectDoubt(t *testing.T, sql, warning string) {
	t.Helper()
	results, err := open(t, Options{}).Exec(t.Context(), sql)
	check(t, err)
	if last := results[len(results)-1]; last.Answers[0].Guarantee == "exact" || !strings.Contains(strings.Join(last.Warnings, ""), warning) {
		t.Errorf("got %+v, want a warning with %q", last, warning)
	}
}

func TestAShardsDeletionWithoutAWeightIsNoGuess(t *testing.T) {
	const create = "CREATE STREAM g WITH SKETCH SPARSIFIER, EXACT(edges=0); CREATE STREAM h WITH SKETCH SPARSIFIER, EXACT(edges=0);"
	shard := "LOAD " + file(t, "- 1 2\n") + " INTO h (partial=true);"
	expectDoubt(t, create+"INSERT EDGE (1, 2, 2) INTO g;"+shard+"MERGE h INTO g; INSERT EDGE (1, 2, 1); SELECT cut_weight(1)", "weight")
	expectDoubt(t, create+shard+"INSERT EDGE (1, 2, 2), (1, 2, 1); SELECT cut_weight(1)", "weight")
	expect(t, open(t, Options{}), create+"INSERT EDGE (1, 2), (1, 3) INTO g;"+shard+"MERGE h INTO g; SELECT cut_weight(1)", "1")
}

func TestAfterAMergeADeletionTakesTheOtherStreamsLateCopy(t *testing.T) {
	script := func(reserve, late string) string {
		return strings.NewReplacer("RESERVE", reserve, "LATE", late).Replace(`
			CREATE STREAM g WITH WINDOW 10 SECONDS (exact=4), RESERVE; CREATE STREAM h WITH WINDOW 10 SECONDS (exact=4), RESERVE;
			INSERT EDGE (1, 2) AT 100 INTO g; INSERT EDGE LATE (3, 4) AT 100 INTO h; INSERT EDGE (3, 4) AT 100, (3, 4) AT 100;
			MERGE h INTO g; DELETE EDGE (1, 2) FROM g; SELECT connected(1, 2) FROM g WINDOW`)
	}
	expect(t, open(t, Options{}), script("EXACT", "(1, 2) AT 1,"), "true")
	expect(t, open(t, Options{}), script("EXACT", "(1, 3) AT 1, (2, 3) AT 1,"), "false")
	expect(t, open(t, Options{}), script("EXACT(edges=0)", "(1, 3) AT 1,"), "false")
	expectDoubt(t, script("EXACT(edges=0)", "(1, 2) AT 1,"), "merge")
}
