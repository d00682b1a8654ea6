package llvm

import (
	"strconv"
	"strings"
	"sync"
)

// TypeKind classifies an LLVM type.
type TypeKind uint8

// The kinds of type.
const (
	Void TypeKind = iota // also labels, metadata and tokens
	Integer
	Pointer
	Untracked // floats and vectors
	Array
	Struct
	Function // Elem is the result
)

// Type is an LLVM type with its layout on the module's target.
type Type struct {
	Kind    TypeKind
	Bits    int   // of a scalar
	Size    int64 // the distance between two of them in an array
	Len     int64
	Elem    *Type
	Fields  []*Type
	Offsets []int64

	align  int64 // 0 until a named type is laid out
	depth  int   // of nesting
	packed bool
	vector bool
	named  *namedType
}

// namedType is what only the type of a C struct or union has.
type namedType struct {
	m        *Module
	name     string
	text     string
	defining bool
	opaque   bool

	once   sync.Once
	plain  *Shape   // from the layout alone
	shapes []*Shape // the debug types that fit the name and the layout
	digest digest
}

// maxSize keeps sums of sizes from overflowing.
const maxSize = 1 << 61

var voidType = &Type{align: 1}

// StoreSize returns how many bytes a load or a store of the type touches.
func (t *Type) StoreSize() int64 {
	if t.Kind == Integer {
		return int64(t.Bits+7) / 8
	}
	return t.Size
}

// IsAggregate reports whether t is an array or a struct.
func (t *Type) IsAggregate() bool { return t.Kind == Array || t.Kind == Struct }

// IsCStruct reports whether t stands for a struct of the program, not for a
// union or for a type that clang made up.
func (t *Type) IsCStruct() bool { return t.named != nil && strings.HasPrefix(t.named.name, "struct.") }

// Tag returns the C name of a struct or union type; it is "anon" if there is none.
func (t *Type) Tag() string {
	if t.named == nil {
		return ""
	}
	_, tag, _ := strings.Cut(withoutSuffix(t.named.name), ".")
	return tag
}

// parser reads types, values and instructions.
type parser struct {
	cursor
	m     *Module
	depth int
	body  *Body // nil outside a function
}

func (p *parser) enter() {
	p.depth++
	p.checkNesting(p.depth)
}

func (p *parser) checkNesting(depth int) {
	if depth > maxNesting {
		p.fail("types or constants nest deeper than the limit of " + strconv.Itoa(maxNesting))
	}
}

// define lays out a named type, unless that is done.
func (p *parser) define(t *Type) {
	n := t.named
	if t.align != 0 {
		return
	}
	if n.defining {
		p.fail("type " + n.name + " contains itself")
	}
	n.defining = true
	saved := p.cursor
	p.cursor = cursor{text: n.text}
	p.expect('=')
	p.expectWord("type")
	if n.opaque = p.acceptWord("opaque"); n.opaque {
		t.align = 1
	} else {
		body := p.typ()
		if body.Kind != Struct {
			p.fail("expected a struct type")
		}
		*t = *body
		t.named = n
	}
	p.cursor = saved
}

func (p *parser) typ() *Type {
	p.enter()
	t := p.baseType()
	for {
		switch p.peek() {
		case '*':
			p.pos++
			t = p.m.layout.pointer
			continue
		case '(':
			p.skipGroup()
			t = &Type{Kind: Function, Elem: p.complete(t), align: 1}
			continue
		case 'a':
			if p.acceptWord("addrspace") {
				p.skipGroup()
				continue
			}
		}
		p.checkNesting(p.complete(t).depth)
		p.depth--
		return t
	}
}

// complete lays out a named type on its first use by value. Behind a pointer it may be recursive.
func (p *parser) complete(t *Type) *Type {
	if t.align == 0 {
		p.define(t)
	}
	return t
}

func (p *parser) baseType() *Type {
	switch p.peek() {
	case '%':
		t := p.m.types[p.name()]
		if t == nil {
			p.fail("undefined type")
		}
		return t
	case '[':
		p.pos++
		n, elem := p.sequence(']')
		if elem.Size > 0 && n > maxSize/elem.Size {
			p.fail("array too large")
		}
		return &Type{Kind: Array, Len: n, Elem: elem, Size: n * elem.Size, align: elem.align, depth: elem.depth + 1}
	case '{':
		return p.structType(false)
	case '<':
		p.pos++
		if p.peek() == '{' {
			t := p.structType(true)
			p.expect('>')
			return t
		}
		if p.acceptWord("vscale") {
			p.expectWord("x")
		}
		n, elem := p.sequence('>')
		width := int(min(n, 1<<12)) * min(elem.Bits, 1<<12)
		t := p.m.layout.untracked("v"+strconv.Itoa(width), width)
		t.Elem, t.vector = elem, true
		return t
	}
	t := p.m.wordType(p.word())
	if t == nil {
		p.fail("expected a type")
	}
	return t
}

func (p *parser) sequence(closing byte) (int64, *Type) {
	n := p.count()
	p.expectWord("x")
	elem := p.typ()
	p.expect(closing)
	return n, elem
}

// wordType returns the type that a keyword names, or nil.
func (m *Module) wordType(word string) *Type {
	if len(word) > 1 && word[0] == 'i' {
		if width, end := number(word, 1); end == len(word) && width > 0 {
			return m.layout.integer(width)
		}
	}
	switch word {
	case "ptr":
		return m.layout.pointer
	case "void", "label", "metadata", "token":
		return voidType
	case "half", "bfloat":
		return m.layout.untracked("f16", 16)
	case "float":
		return m.layout.untracked("f32", 32)
	case "double", "x86_mmx":
		return m.layout.untracked("f64", 64)
	case "x86_fp80":
		return m.layout.untracked("f80", 80)
	case "fp128", "ppc_fp128":
		return m.layout.untracked("f128", 128)
	case "x86_amx":
		return m.layout.untracked("v8192", 8192)
	}
	return nil
}

func (p *parser) structType(packed bool) *Type {
	t := &Type{Kind: Struct, align: 1, packed: packed}
	p.expect('{')
	for !p.accept('}') {
		field := p.typ()
		t.depth = max(t.depth, field.depth+1)
		if !packed {
			t.Size, t.align = roundUp(t.Size, field.align), max(t.align, field.align)
		}
		t.Fields, t.Offsets = append(t.Fields, field), append(t.Offsets, t.Size)
		if t.Size += field.Size; t.Size > maxSize {
			p.fail("struct too large")
		}
		p.accept(',')
	}
	t.Size = roundUp(t.Size, t.align)
	return t
}

// Part returns element or field i of an aggregate, and its offset. The type is nil if there is none.
func (t *Type) Part(i int64) (*Type, int64) {
	switch {
	case t.Kind == Array:
		return t.Elem, i * t.Elem.Size
	case i >= 0 && i < int64(len(t.Fields)):
		return t.Fields[i], t.Offsets[i]
	}
	return nil, 0
}

// isOpen reports whether an object of the type can be larger than the type says.
func (t *Type) isOpen() bool {
	if t.Kind == Struct && t.Size > 0 {
		for _, f := range t.Fields[max(0, len(t.Fields)-2):] { // padding may follow a flexible array
			if f.isOpen() {
				return true
			}
		}
	}
	return t.Size == 0
}
