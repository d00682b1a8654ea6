package llvm

import (
	"slices"
	"strings"

	"fencepost/analysis/internal/ir"
)

// Assignable returns the members that a program can assign of a struct, a union or a typedef, as [ir.CType]
// names it. It reports false if code at the end of the file cannot name the type, or cannot assign through it.
func (m *Module) Assignable(name string) (fields []Field, ok bool) {
	d := &m.debug
	nodes, bare := d.typedefs, name
	if keyword, tag, _ := strings.Cut(name, " "); keyword == "struct" || keyword == "union" {
		nodes, bare = d.structs, tag
	}
	i := slices.IndexFunc(nodes, func(n int) bool { return d.field(n, "name") == bare && d.field(n, "scope") == "" })
	if bare == "" || i < 0 || d.isConst(nodes[i]) {
		return nil, false
	}
	if s := d.shape(nodes[i]); s != nil && s.Kind == ir.CStruct {
		fields = slices.DeleteFunc(slices.Clone(s.Fields), func(f Field) bool {
			return f.BitField || f.Member.Name == "" || d.isConst(d.ref(f.node, "baseType"))
		})
	}
	return fields, true
}

// isConst reports whether a type is constant, or an array of such.
func (d *debugInfo) isConst(n int) bool {
	for range maxNesting {
		switch strings.TrimPrefix(d.field(n, "tag"), "DW_TAG_") {
		case "const_type":
			return true
		case "typedef", "array_type", "volatile_type", "restrict_type", "atomic_type":
			n = d.ref(n, "baseType")
		default:
			return false
		}
	}
	return false
}

// IsThreadLocal reports whether the module declares a variable of which each thread has its own.
func (m *Module) IsThreadLocal(s ir.Symbol) bool {
	sym := m.bySymbol[s]
	return sym != nil && sym.linkage.declared && sym.isThreadLocal()
}

// isThreadLocal looks only before the initialiser, which may be any text.
func (s *Symbol) isThreadLocal() bool {
	head, _, _ := strings.Cut(s.text, ` c"`)
	return strings.Contains(head, " thread_local")
}
