package contracted

import "strings"

// A scalar is a C type that is an integer, or void.
type scalar struct {
	name     string
	size     int64
	unsigned bool
}

var (
	void, char = scalar{"void", 0, false}, scalar{"char", 1, false}

	elements = []scalar{char, {"unsigned char", 1, true}, {"short", 2, false}, {"int", 4, false}, {"int", 4, false}, {"long", 8, false}}
	integers = []scalar{
		{"int", 4, false}, {"int", 4, false}, {"size_t", 8, true}, {"size_t", 8, true}, {"unsigned", 4, true},
		{"long", 8, false}, {"unsigned char", 1, true}, {"short", 2, false},
	}
)

const pointerSize = 8

// A variable is a parameter, a member or a global.
type variable struct {
	name string
	scalar
	record  *record // in place of the scalar
	pointer bool
	length  int64  // of an array
	family  bool   // it is one of the pointers that are meant to lie in one block
	written string // the declaration, if it states a contract
}

func (v variable) declaration() string {
	base := v.scalar.name
	if v.record != nil {
		base = "struct " + v.record.tag
	}
	switch {
	case v.written != "":
		return v.written
	case v.pointer:
		return base + " *" + v.name
	case v.length > 0:
		return base + " " + v.name + "[" + number(v.length) + "]"
	}
	return base + " " + v.name
}

// stating returns v with an annotation behind its name.
func (v variable) stating(annotation string) variable {
	v.written = v.declaration() + " " + annotation
	return v
}

func (v variable) isInteger() bool { return !v.pointer && v.length == 0 && v.record == nil }

func declarations(list []variable, separator string) string {
	texts := make([]string, len(list))
	for i, v := range list {
		texts[i] = v.declaration()
	}
	return strings.Join(texts, separator)
}

// A record is a struct.
type record struct {
	tag     string
	members []variable
}

// layout returns the offset of each member, and the size.
func (r *record) layout() (offsets []int64, size int64) {
	widest := int64(1)
	align := func(to int64) { size = (size + to - 1) / to * to }
	for _, m := range r.members {
		unit := m.size
		if m.pointer {
			unit = pointerSize
		}
		align(unit)
		offsets, widest = append(offsets, size), max(widest, unit)
		size += unit * max(m.length, 1)
	}
	align(widest)
	return offsets, size
}
