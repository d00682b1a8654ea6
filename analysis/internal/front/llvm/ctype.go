package llvm

import (
	"strconv"
	"strings"

	"fencepost/analysis/internal/ir"
)

// cType is a C type with what is needed to derive others from it.
type cType struct {
	ir.CType
	node   int // where the members of a struct or union, or the element type of an array, are
	length int64
	elem   *cType
	digest digest
}

// Variable is a local variable or a parameter in the debug info.
type Variable struct {
	Name  string
	Type  *ir.CType
	Param bool

	digest digest
}

func (t *cType) public() *ir.CType {
	if t == nil {
		return nil
	}
	return &t.CType
}

func (t *cType) seal() *cType {
	t.Elem = t.elem.public()
	t.digest = hasher(nil).ctype(&t.CType).sum()
	return t
}

// variable returns nil for any other node, and for a variable that clang made up.
func (d *debugInfo) variable(n int) *Variable {
	if !strings.HasPrefix(d.node(n), "!DILocalVariable(") {
		return nil
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	v, ok := d.variables[n]
	if name := d.field(n, "name"); !ok && name != "" && !strings.Contains(d.node(n), "DIFlagArtificial") {
		v = &Variable{Name: unescape(name), Param: d.field(n, "arg") != ""}
		var buf [128]byte
		h := hasher(buf[:0]).text(v.Name).flag(v.Param)
		if t := d.ctype(d.ref(n, "type")); t != nil {
			v.Type, h = &t.CType, h.digest(t.digest)
		}
		v.digest = h.sum()
		put(&d.variables, n, v)
	}
	return v
}

func put[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}

// result returns the result type of a subprogram.
func (d *debugInfo) result(n int) *ir.CType {
	d.mu.Lock()
	defer d.mu.Unlock()
	first := strings.TrimPrefix(d.node(d.ref(d.ref(n, "type"), "types")), "!{")
	return d.ctype(reference(first)).public()
}

// ctype returns nil for void. The caller holds the lock.
func (d *debugInfo) ctype(n int) *cType {
	t, ok := d.ctypes[n]
	if ok || n < 0 || d.depth > maxNesting {
		return t
	}
	put(&d.ctypes, n, nil) // cuts a cycle
	d.depth++
	t = d.newCType(n)
	d.depth--
	d.ctypes[n] = t
	return t
}

func (d *debugInfo) newCType(n int) *cType {
	name := unescape(d.field(n, "name"))
	t := &cType{CType: ir.CType{Name: name, Size: max(0, d.integer(n, "size")/8)}, node: n}
	tagged := func(kind ir.CKind, keyword string) {
		t.Kind, t.Name = kind, strings.TrimSpace(keyword+" "+name)
	}
	switch strings.TrimPrefix(d.field(n, "tag"), "DW_TAG_") {
	case "typedef":
		if base := d.ctype(d.ref(n, "baseType")); base != nil {
			*t = *base
			t.Name = name
		}
	case "const_type", "volatile_type", "restrict_type", "atomic_type":
		return d.ctype(d.ref(n, "baseType"))
	case "pointer_type":
		t.Kind, t.elem = ir.CPointer, d.ctype(d.ref(n, "baseType"))
		t.Name = pointerName(t.elem)
	case "array_type":
		if !strings.Contains(d.node(n), "DIFlagVector") {
			return d.arrayType(n)
		}
		t.Name = "vector"
	case "structure_type":
		tagged(ir.CStruct, "struct")
		t.Tail = d.tail(n, t.Size)
	case "union_type":
		tagged(ir.CUnion, "union")
	case "enumeration_type":
		tagged(ir.CEnum, "enum")
	default:
		switch strings.TrimPrefix(d.field(n, "encoding"), "DW_ATE_") {
		case "signed", "signed_char":
			t.Kind = ir.CSigned
		case "unsigned", "unsigned_char", "boolean", "UTF":
			t.Kind = ir.CUnsigned
		case "":
			t.Name = "function"
		}
	}
	return t.seal()
}

// tail returns the Tail of a struct. It reads the nodes alone, since the member's type may lead back to the struct.
func (d *debugInfo) tail(n int, size int64) int64 {
	members := d.list(d.ref(n, "elements"))
	if len(members) < 2 {
		return 0
	}
	last := members[len(members)-1]
	array := d.ref(last, "baseType")
	if array < 0 || d.field(array, "tag") != "DW_TAG_array_type" {
		return 0
	}
	if dimensions := d.list(d.ref(array, "elements")); len(dimensions) != 1 || d.integer(dimensions[0], "count") != 1 {
		return 0
	}
	return max(size-d.integer(last, "offset")/8, 0)
}

// split cuts a type's name where a declarator goes: "int[3]" into "int" and "[3]".
func (t *cType) split() (base, suffix string) {
	if t == nil {
		return "void", ""
	}
	if i := strings.IndexAny(t.Name, ")["); i >= 0 {
		return t.Name[:i], t.Name[i:]
	}
	return t.Name, ""
}

func pointerName(elem *cType) string {
	base, suffix := elem.split()
	if !strings.HasSuffix(base, "*") {
		base += " "
	}
	if strings.HasPrefix(suffix, "[") {
		return base + "(*)" + suffix
	}
	return base + "*" + suffix
}

// arrayType makes one type for each dimension.
func (d *debugInfo) arrayType(n int) *cType {
	t := d.ctype(d.ref(n, "baseType"))
	dimensions := d.list(d.ref(n, "elements"))
	for i := min(len(dimensions), maxNesting) - 1; i >= 0 && t != nil; i-- {
		length, count := max(0, d.integer(dimensions[i], "count")), ""
		if length > 0 {
			count = strconv.FormatInt(length, 10)
		}
		base, suffix := t.split()
		array := ir.CType{Kind: ir.CArray, Name: base + "[" + count + "]" + suffix, Size: length * t.Size}
		t = (&cType{CType: array, length: length, elem: t, node: -1}).seal()
	}
	return t
}
