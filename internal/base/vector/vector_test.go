package vector

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

// eachWay gives check random columns of ids below limit, of all lengths up to a group, with and without vectors.
func eachWay(t *testing.T, limit uint32, check func(random *rand.Rand, a, b []uint32)) {
	defer func(was bool) { Usable = was }(Usable)
	for _, Usable = range slices.Compact([]bool{Usable, false}) {
		random := rand.New(rand.NewPCG(1, 2))
		for n := range Group + 1 {
			a, b := make([]uint32, n), make([]uint32, n)
			for i := range a {
				a[i], b[i] = random.Uint32N(limit), random.Uint32N(limit)
			}
			if check(random, a, b); t.Failed() {
				t.Fatalf("on %d rows, with vectors %v", n, Usable)
			}
		}
	}
}

func rowsWhere(n int, holds func(i int) bool) (rows []uint32) {
	for i := range n {
		if holds(i) {
			rows = append(rows, uint32(i))
		}
	}
	return rows
}

func TestFirstEqual(t *testing.T) {
	eachWay(t, 100, func(_ *rand.Rand, a, b []uint32) {
		want := append(rowsWhere(len(a), func(i int) bool { return a[i] == b[i] }), uint32(len(a)))[0]
		if got := FirstEqual(a, b); got != int(want) {
			t.Errorf("got %d, want %d", got, want)
		}
	})
}

func TestSkewCancelsOnlyWithTheReverse(t *testing.T) {
	eachWay(t, 1<<31, func(_ *rand.Rand, a, b []uint32) {
		sum := Skew(a, b)
		if len(a) > 0 && sum == 0 {
			t.Error("random pairs cancel")
		}
		for i := range a {
			sum += Skew(b[i:i+1], a[i:i+1])
		}
		if sum != 0 {
			t.Errorf("%d is left", sum)
		}
	})
}

func TestHashPairsFoldsTheProduct(t *testing.T) {
	eachWay(t, 50, func(random *rand.Rand, a, b []uint32) {
		keys, hashes, salt := make([]uint64, 50), make([]uint64, len(a)), random.Uint64()
		for i := range keys {
			keys[i] = random.Uint64()
		}
		keys[0], keys[1] = ^salt, salt^(1<<32-1) // the most carries
		HashPairs(hashes, keys, a, b, salt)
		for i, got := range hashes {
			product := new(big.Int).SetUint64(keys[a[i]] ^ salt)
			product.Mul(product, new(big.Int).SetUint64(keys[b[i]]^salt))
			high, low := new(big.Int).DivMod(product, new(big.Int).Lsh(big.NewInt(1), 64), new(big.Int))
			if want := high.Uint64() ^ low.Uint64(); got != want {
				t.Errorf("row %d gives %x, want %x", i, got, want)
			}
		}
	})
}

func TestListingRows(t *testing.T) {
	eachWay(t, 320, func(random *rand.Rand, a, b []uint32) {
		marks := make([]uint32, 10)
		for i := range marks {
			marks[i] = random.Uint32() | random.Uint32()
		}
		lacks := func(v uint32) bool { return marks[v/32]&(1<<(v%32)) == 0 }
		want := rowsWhere(len(a), func(i int) bool { return lacks(a[i]) || lacks(b[i]) })
		if got := Unmarked(new(Rows), marks, a, b); !slices.Equal(got, want) {
			t.Errorf("unmarked are %v, want %v", got, want)
		}
	})
	eachWay(t, 3<<30, func(_ *rand.Rand, a, b []uint32) {
		want := rowsWhere(len(a), func(i int) bool { return max(a[i], b[i]) >= 1<<31 })
		if got := Flagged(new(Rows), a, b); !slices.Equal(got, want) {
			t.Errorf("flagged are %v, want %v", got, want)
		}
	})
}

func TestNoLoopReadsPastATable(t *testing.T) {
	eachWay(t, 32, func(random *rand.Rand, a, b []uint32) {
		if len(a) == 0 {
			return
		}
		b[random.IntN(len(b))] = 32
		for name, loop := range map[string]func(){
			"HashPairs": func() { HashPairs(make([]uint64, len(a)), make([]uint64, 32), a, b, 0) },
			"Unmarked":  func() { Unmarked(new(Rows), make([]uint32, 1), a, b) },
		} {
			func() {
				defer func() {
					if recover() == nil {
						t.Errorf("%s took an id that its table lacks", name)
					}
				}()
				loop()
			}()
		}
	})
}

func TestContainsLooksNoFurtherThanItsItems(t *testing.T) {
	eachWay(t, 100, func(_ *rand.Rand, a, b []uint32) {
		for _, item := range b {
			if half := a[:len(a)/2]; Contains(half, item) != slices.Contains(half, item) {
				t.Errorf("wrong about %d in %v", item, half)
			}
		}
	})
}
