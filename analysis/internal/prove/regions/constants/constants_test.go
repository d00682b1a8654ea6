package constants_test

import (
	"testing"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/regions/constants"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// global is a struct of the shorts 0x0102, -3 and 0, the text "abc", a float, and two bytes with no terminator.
var global = &ir.Global{Size: 16, Defined: true, Constant: true, Init: []ir.Cell{
	{Offset: 0, Size: 2, Int: 0x0102},
	{Offset: 2, Size: 2, Int: -3},
	{Offset: 6, Size: 4, Bytes: "abc\x00"},
	{Offset: 10, Size: 4, Unknown: true},
	{Offset: 14, Size: 2, Bytes: "xy"},
}}

func TestInt(t *testing.T) {
	for _, test := range []struct {
		name      string
		bigEndian bool
		off, size int64
		want      uint64
		known     bool
	}{
		{"whole", false, 0, 2, 0x0102, true},
		{"low byte first", false, 0, 1, 2, true},
		{"high byte first", true, 0, 1, 1, true},
		{"across two cells", false, 1, 2, 0xfd01, true},
		{"no cell", false, 4, 2, 0, true},
		{"float", false, 10, 4, 0, false},
		{"past the end", false, 15, 2, 0, false},
	} {
		reader := constants.Reader{BigEndian: test.bigEndian}
		if got, known := reader.Int(global, test.off, test.size); got != test.want || known != test.known {
			t.Errorf("%s: got %#x, %v; want %#x, %v", test.name, got, known, test.want, test.known)
		}
	}
}

func TestText(t *testing.T) {
	var reader constants.Reader
	o := &values.Object{Kind: values.Static, Global: global, Constant: true}
	if got, ok := reader.Text(values.Value{Obj: o, E: sym.N(7)}, 1); got != "bc" || !ok {
		t.Errorf("got %q, %v; want bc", got, ok)
	}
	if got, ok := reader.Text(values.Value{Obj: o, E: sym.N(14)}, 1); ok {
		t.Errorf("got %q from bytes with no terminator", got)
	}
	o.Constant = false
	if got, ok := reader.Text(values.Value{Obj: o, E: sym.N(7)}, 1); ok {
		t.Errorf("got %q from a global that may be written", got)
	}
}

func TestExtremes(t *testing.T) {
	var reader constants.Reader
	entry := &values.Cell{Obj: &values.Object{Global: global}, Off: sym.Atom(1).Expr().Times(2), Size: 2, Signed: true}
	first, last, stride := constants.Offsets(entry, sym.Between(-3, 5))
	if first != 0 || last != 4 || stride != 2 {
		t.Fatalf("got the offsets %d to %d by %d, want 0 to 4 by 2", first, last, stride)
	}
	if table, known := reader.Extremes(entry, first, last, stride); !known || table != sym.Between(-3, 0x0102) {
		t.Errorf("got %v, %v; want -3 and 258", table, known)
	}
	if _, known := reader.Extremes(entry, 0, 10, stride); known {
		t.Error("a table with a float in it has known extremes")
	}
}
