package engine_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/edgewise/edgewise/engine"
)

func Example() {
	db, err := engine.Open(engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()

	results, err := db.Exec(context.Background(), `
		CREATE STREAM g WITH SPANNER(t=2);
		INSERT EDGE ('ann', 'bob'), ('bob', 'cy'), ('cy', 'ann');
		SELECT components, distance('ann', 'cy') FROM g`)
	if err != nil {
		log.Fatal(err)
	}
	for _, a := range results[0].Answers {
		fmt.Printf("%s = %v (%s, %v to %v, from %s)\n", a.Name, a.Value, a.Guarantee, a.Lower, a.Upper, a.Source)
	}
	// Output:
	// components = 1 (exact, 1 to 1, from SPANNER(t=2))
	// distance = 2 (bounded, 1 to 2, from SPANNER(t=2))
}

func ExampleDB_Apply() {
	ctx := context.Background()
	db, err := engine.Open(engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()

	if _, err := db.Exec(ctx, "CREATE STREAM accounts"); err != nil {
		log.Fatal(err)
	}
	err = db.Apply(ctx, "accounts", []engine.Update{
		{Src: "ann", Dst: "card 17"},
		{Src: "bob", Dst: "card 17"},
		{Src: "bob", Dst: "card 17", Delete: true},
	})
	if err != nil {
		log.Fatal(err)
	}
	results, err := db.Exec(ctx, "SELECT component, size FROM accounts.components")
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range results[0].Rows {
		fmt.Println(row[0].(engine.Vertex), row[1].(int64))
	}
	// Output:
	// ann 2
	// bob 1
}

func ExampleDB_Run() {
	db, err := engine.Open(engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()

	err = db.Run(context.Background(), `
		CREATE STREAM calls;
		WATCH SELECT connected('ann', 'dee') EVERY 1 EDGES WHEN connected;
		FOLLOW STDIN INTO calls`,
		&engine.Session{
			Stdin: strings.NewReader("ann bob\ncy dee\nbob cy\n"),
			OnResult: func(alert *engine.Result) error {
				fmt.Println("linked at edge", alert.Rows[0][0])
				return nil
			},
		})
	if err != nil {
		log.Fatal(err)
	}
	// Output: linked at edge 3
}
