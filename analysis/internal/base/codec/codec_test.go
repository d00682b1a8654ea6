package codec

import (
	"errors"
	"reflect"
	"testing"

	"pgregory.net/rapid"
)

type leaf struct {
	Flag  bool
	Small uint8
	Half  int16
	Word  uint32
	Long  int64
	Huge  uint64
	Name  string
	Hash  [4]byte
	Pair  [2]int32
	Bytes []byte
	Rows  [][]int
	Next  *string
}

type tree struct {
	Leaves      []leaf
	Left, Right *tree
	hidden      int
}

func drawTree(t *rapid.T, depth int) *tree {
	if depth == 0 || rapid.Bool().Draw(t, "end") {
		return nil
	}
	leaves := rapid.SliceOfN(rapid.Make[leaf](), 0, 2).Draw(t, "leaves")
	return &tree{leaves, drawTree(t, depth-1), drawTree(t, depth-1), rapid.Int().Draw(t, "hidden")}
}

func TestRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := drawTree(t, 3)
		data := Append(nil, &want)
		got, err := Decode[*tree](data)
		if err != nil || !reflect.DeepEqual(*got, want) {
			t.Fatalf("got %+v, %v; want %+v", got, err, want)
		}
		if Hash(got) != Hash(&want) {
			t.Fatal("equal values have different hashes")
		}
		cut := rapid.IntRange(0, len(data)-1).Draw(t, "cut")
		for _, wrong := range [][]byte{data[:cut], append(data, 0)} {
			if _, err := Decode[*tree](wrong); !errors.Is(err, ErrMalformed) {
				t.Fatalf("%d of %d bytes: %v", len(wrong), len(data), err)
			}
		}
	})
}

func TestNearValuesDiffer(t *testing.T) {
	seen := map[Sum]bool{}
	for _, v := range [][][]string{nil, {}, {nil}, {{}}, {{""}}, {{"a", "b"}}, {{"ab", ""}}, {{"a"}, {"b"}}} {
		got, err := Decode[[][]string](Append(nil, &v))
		if err != nil || !reflect.DeepEqual(*got, v) || seen[Hash(&v)] {
			t.Errorf("%#v came back as %#v (%v), or shares its hash", v, got, err)
		}
		seen[Hash(&v)] = true
	}
}

func TestAbsurdLengthIsRefused(t *testing.T) {
	if _, err := Decode[[]leaf]([]byte{0xff, 0xff, 0xff, 0xff, 0xff, 0x7f}); !errors.Is(err, ErrMalformed) {
		t.Error(err)
	}
}

func TestMapsAreNotPlainData(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("a map was encoded")
		}
	}()
	Hash(&struct{ M map[int]int }{})
}
