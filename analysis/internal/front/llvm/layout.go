package llvm

import (
	"fmt"
	"math/bits"
	"strings"
)

// layout is the module's data layout, with the scalar types that it sizes.
type layout struct {
	bigEndian bool
	pointer   *Type
	aligns    map[string]int64 // in bytes, by a specifier such as "i64", "f80" or "v128"
	integers  [129]*Type
	digest    digest
}

func defaultLayout() layout {
	l := layout{
		pointer: &Type{Kind: Pointer, Bits: 64, Size: 8, align: 8},
		aligns:  map[string]int64{"i1": 1, "i8": 1, "i16": 2, "i32": 4, "i64": 4},
	}
	l.sizeIntegers()
	return l
}

func (l *layout) parse(text string) error {
	l.digest = hasher(text).sum()
	for spec := range strings.SplitSeq(text, "-") {
		fields := strings.Split(spec, ":")
		field := func(i int) int64 {
			if i >= len(fields) {
				return 0
			}
			n, _ := number(fields[i], 0)
			return int64(n)
		}
		switch name := fields[0]; {
		case name == "E":
			l.bigEndian = true
		case name == "p" || name == "p0":
			width := field(1)
			if width != 16 && width != 32 && width != 64 {
				return fmt.Errorf("pointers of %d bits are not supported", width)
			}
			l.pointer = &Type{Kind: Pointer, Bits: int(width), Size: width / 8, align: max(field(2)/8, 1)}
		case len(name) > 1 && strings.ContainsAny(name[:1], "ifv"):
			l.aligns[name] = max(field(1)/8, 1)
		}
	}
	l.sizeIntegers()
	return nil
}

func (l *layout) sizeIntegers() {
	for width := range l.integers {
		l.integers[width] = l.newInteger(width)
	}
}

// newInteger aligns a width like the next one that the layout lists, or else like the widest.
func (l *layout) newInteger(width int) *Type {
	var align int64
	for _, listed := range []struct {
		width int
		name  string
	}{{8, "i8"}, {16, "i16"}, {32, "i32"}, {64, "i64"}, {128, "i128"}} {
		if a, ok := l.aligns[listed.name]; ok {
			if align = a; listed.width >= width {
				break
			}
		}
	}
	return scalar(Integer, width, align)
}

func (l *layout) integer(width int) *Type {
	if width < len(l.integers) {
		return l.integers[width]
	}
	return l.newInteger(width)
}

// untracked returns a float or a vector type, which is aligned to its size unless the layout lists it.
func (l *layout) untracked(name string, width int) *Type {
	align, ok := l.aligns[name]
	if !ok {
		align = 1 << bits.Len(uint(max(width-1, 0)/8))
	}
	return scalar(Untracked, width, align)
}

func scalar(kind TypeKind, width int, align int64) *Type {
	return &Type{Kind: kind, Bits: width, Size: roundUp(int64(width+7)/8, align), align: align}
}

func roundUp(n, align int64) int64 { return (n + align - 1) / align * align }
