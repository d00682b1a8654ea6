package llvm

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"fencepost/analysis/internal/ir"
)

// Shape is a C type with its parts. It comes from the debug info where that
// describes the type, and else from the LLVM type, without names.
type Shape struct {
	Kind   ir.CKind
	C      *ir.CType // nil without debug info
	Size   int64
	Len    int64 // 0 if the array is flexible or incomplete
	Elem   *Shape
	Fields []Field // by Offset

	id     string // for ir.Member.Struct
	digest digest
}

// Field is a member of a struct or a union.
type Field struct {
	Owner    *Shape
	Offset   int64
	Shape    *Shape
	Member   *ir.Member
	BitField bool
	Last     bool // only padding follows it

	node int
}

// IsAggregate reports whether s is an array, a struct or a union.
func (s *Shape) IsAggregate() bool { return s.Kind >= ir.CArray }

// seal derives the members' properties and the digest. Two structs with the same
// tag and offsets get the same identity, whichever source they came from.
func (s *Shape) seal(tag string) *Shape {
	h := hasher(nil).number(int64(s.Kind)).number(s.Size).number(s.Len).ctype(s.C)
	if s.Elem != nil {
		h = h.digest(s.Elem.digest)
	}
	if len(s.Fields) > 0 && s.id == "" {
		var offsets hasher
		for _, f := range s.Fields {
			if offsets = offsets.number(f.Offset); tag == ir.Nameless {
				offsets = offsets.text(f.Member.Name) // nothing else tells two such structs apart
			}
		}
		sum := offsets.sum()
		s.id = fmt.Sprintf("%s.%d.%x", unescape(tag), s.Size, sum[:4])
	}
	for i, f := range s.Fields {
		s.Fields[i].Owner = s
		m := f.Member
		m.Struct, m.StructSize, m.Type = s.id, s.Size, f.Shape.C
		m.Array = f.Shape.Kind == ir.CArray
		m.Last, m.Trailing = f.Last, m.Array && f.Last
		h = h.number(f.Offset).text(m.Name).flag(f.BitField).flag(f.Last).digest(f.Shape.digest)
	}
	s.digest = h.text(s.id).sum()
	return s
}

// shape returns the shape of a debug type, or nil if there is none.
func (d *debugInfo) shape(n int) *Shape {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.shapeOf(d.ctype(n))
}

func (d *debugInfo) shapeOf(t *cType) *Shape {
	if t == nil || d.depth > maxNesting {
		return nil
	}
	if s, ok := d.shapes[t]; ok {
		return s
	}
	put(&d.shapes, t, nil) // cuts a cycle
	d.depth++
	s := &Shape{Kind: t.Kind, C: &t.CType, Size: t.Size, Len: t.length}
	tag := ""
	switch t.Kind {
	case ir.CArray:
		if s.Elem = d.shapeOf(t.elem); s.Elem == nil {
			s.Kind = ir.COther
		}
	case ir.CStruct, ir.CUnion:
		s.Fields, tag = d.fields(t), d.tag(t.node)
	default:
	}
	d.depth--
	d.shapes[t] = s.seal(tag)
	return s
}

func (d *debugInfo) fields(t *cType) []Field {
	var fields []Field
	for _, n := range d.list(d.ref(t.node, "elements")) {
		shape := d.shapeOf(d.ctype(d.ref(n, "baseType")))
		if shape == nil || d.field(n, "tag") != "DW_TAG_member" {
			continue
		}
		fields = append(fields, Field{
			Offset: d.integer(n, "offset") / 8, Shape: shape, Member: &ir.Member{Name: unescape(d.field(n, "name"))},
			BitField: strings.Contains(d.node(n), "DIFlagBitField"), Last: t.Kind == ir.CUnion, node: n,
		})
	}
	if len(fields) > 0 {
		fields[len(fields)-1].Last = true
	}
	return fields
}

// structKey is what an LLVM type and its debug type have in common.
type structKey struct {
	tag  string
	size int64
}

// tag returns the name that clang gives the LLVM type of a struct.
func (d *debugInfo) tag(n int) string {
	if name := d.field(n, "name"); name != "" {
		return name
	}
	if d.tags == nil {
		d.tags = map[int]string{}
		for _, typedef := range slices.Backward(d.typedefs) {
			d.tags[d.ref(typedef, "baseType")] = d.field(typedef, "name")
		}
	}
	if name := d.tags[n]; name != "" {
		return name
	}
	return ir.Nameless
}

// candidates returns the debug types that may describe a named LLVM type.
func (d *debugInfo) candidates(t *Type) []*Shape {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.byTag == nil {
		d.byTag = map[structKey][]int{}
		for _, n := range d.structs {
			key := structKey{d.tag(n), d.integer(n, "size") / 8}
			d.byTag[key] = append(d.byTag[key], n)
		}
	}
	var found []*Shape
	for _, n := range d.byTag[structKey{t.Tag(), t.Size}] {
		if s := d.shapeOf(d.ctype(n)); s != nil && s.fits(t) {
			found = append(found, s)
		}
	}
	slices.SortFunc(found, func(a, b *Shape) int { return bytes.Compare(a.digest[:], b.digest[:]) })
	return slices.CompactFunc(found, func(a, b *Shape) bool { return a.digest == b.digest })
}

// fits reports whether every member of the debug type s is a field of t.
func (s *Shape) fits(t *Type) bool {
	if !t.IsCStruct() || s.Kind != ir.CStruct {
		return !t.IsCStruct() && s.Kind == ir.CUnion
	}
	i := 0
	for _, f := range s.Fields {
		if f.BitField || f.Shape.Size == 0 {
			continue
		}
		for i < len(t.Fields) && (t.Offsets[i] != f.Offset || !f.Shape.Describes(t.Fields[i])) {
			i++
		}
		if i == len(t.Fields) {
			return false
		}
	}
	return len(s.Fields) > 0
}

// Describes reports whether s and t agree in size and in their outermost form.
func (s *Shape) Describes(t *Type) bool {
	switch {
	case s.Size != t.Size:
		return false
	case s.Kind == ir.CArray:
		return t.Kind == Array && s.Len == t.Len && s.Elem.Describes(t.Elem)
	case s.IsAggregate():
		return t.Kind == Struct
	default:
		return t.Kind != Array && (s.Kind == ir.CPointer) == (t.Kind == Pointer)
	}
}

// Shape returns what is known of the C type that t stands for.
func (t *Type) Shape() *Shape {
	if t.named == nil {
		return t.plainShape("")
	}
	if n := t.describe(); len(n.shapes) == 1 {
		return n.shapes[0]
	}
	return t.named.plain
}

func (t *Type) describe() *namedType {
	n := t.named
	n.once.Do(func() {
		n.shapes = n.m.debug.candidates(t)
		id := ""
		var h hasher
		for _, s := range n.shapes {
			id, h = n.shapes[0].id, h.digest(s.digest)
		}
		n.plain = t.plainShape(id)
		n.digest = h.text(t.Tag()).digest(n.plain.digest).number(t.align).layout(t).sum()
	})
	return n
}

func (t *Type) plainShape(id string) *Shape {
	s := &Shape{Size: t.Size, id: id}
	switch {
	case t.Kind == Pointer:
		s.Kind = ir.CPointer
	case t.Kind == Array:
		s.Kind, s.Len, s.Elem = ir.CArray, t.Len, t.Elem.Shape()
	case t.IsCStruct():
		s.Kind = ir.CStruct
		for i, f := range t.Fields {
			s.Fields = append(s.Fields, Field{Offset: t.Offsets[i], Shape: f.Shape(), Member: &ir.Member{}, Last: t.endsWith(i), node: -1})
		}
	case t.Kind == Struct:
		s.Kind = ir.CUnion // as good as one: nothing is known of its parts
	}
	return s.seal(t.Tag())
}

// endsWith guesses whether only padding follows field i. Clang spells padding
// out, as bytes, only in a struct that is packed or aligned by an attribute.
func (t *Type) endsWith(i int) bool {
	if i != len(t.Fields)-2 {
		return i == len(t.Fields)-1
	}
	next := t.Fields[i+1]
	isBytes := next.Size == 1 || next.Kind == Array && next.Elem.Size == 1
	return isBytes && (t.packed || t.Fields[i].Kind == Array && t.Fields[i].Len <= 1)
}

// Field returns field i of a C struct.
// Structs without a tag may look alike; then name, which clang gave to the
// field's address, picks among them.
func (t *Type) Field(i int, name string) *Field {
	n := t.describe()
	var found *Field
	for _, s := range n.shapes {
		f := s.fieldAt(t.Offsets[i], t.Fields[i])
		if f == nil || len(n.shapes) > 1 && !isNamed(name, f.Member.Name) {
			continue
		}
		if found != nil && (found.Member.Name != f.Member.Name || found.Shape.digest != f.Shape.digest || found.Last != f.Last) {
			return &n.plain.Fields[i]
		}
		found = f
	}
	if found == nil || found.Owner.id != n.plain.id {
		return &n.plain.Fields[i]
	}
	return found
}

func (s *Shape) fieldAt(offset int64, t *Type) *Field {
	i, _ := slices.BinarySearchFunc(s.Fields, offset, func(f Field, at int64) int { return int(min(max(f.Offset-at, -1), 1)) })
	for ; i < len(s.Fields) && s.Fields[i].Offset == offset; i++ {
		if f := &s.Fields[i]; !f.BitField && f.Shape.Describes(t) {
			return f
		}
	}
	return nil
}

// isNamed reports whether a local's name is a member's, made unique by digits.
func isNamed(local, member string) bool {
	suffix, ok := strings.CutPrefix(local, member)
	_, end := number(suffix, 0)
	return ok && end == len(suffix)
}
