package fix

import (
	"slices"

	"fencepost/analysis/internal/source"
)

// narrowResult returns the variable that n is all that is stored in, if it is declared there with a basic type.
func narrowResult(n *source.Node) *source.Node {
	d := n.Outer().Parent
	if d.Is(source.Declarator, "=") && len(d.Parent.Kids) == 1 && len(d.Kids) == 1 && primitiveSizes[baseType(d)] != 0 {
		return d
	}
	return nil
}

// widerArithmetic computes a size in size_t, where it is handed straight to a call.
func widerArithmetic(p *Problem) []Fix {
	whole := p.Node.Outer()
	for whole.Parent.Is(source.Binary, "+", "*") {
		whole = whole.Parent.Outer()
	}
	if !p.Node.Is(source.Binary, "+", "*", "<<") || p.Bits >= 64 || !whole.Parent.Is(source.Call) {
		return nil
	}
	return one("Compute "+quote(p.Node.String())+" in 'size_t'", append(includeStddef(p.Node), widen(p.Node))...)
}

// widen casts the first operand of an operation, and with it all the others.
func widen(n *source.Node) Edit { return insert(n.Start, "(size_t)") }

// checkedAllocation leaves the multiplication to calloc, which fails if it overflows.
func checkedAllocation(p *Problem) []Fix {
	product, call := p.Node, p.Node.Parent
	if !product.Is(source.Binary, "*") || call.Callee() != "malloc" || product.Kids[0].Is(source.Binary) {
		return nil
	}
	return one("Use 'calloc', which checks the multiplication", replace(call.Kids[0], "calloc"),
		Edit{source.Range{Start: product.Kids[0].End, End: product.Kids[1].Start}, ", "})
}

// signMatters reports whether the use of a variable would mean something else if it were unsigned.
func signMatters(n *source.Node) bool {
	parent := n.Outer().Parent
	if parent.IsComparison() {
		value, constant := parent.Kids[1].Integer()
		return constant && value <= 0 && (value < 0 || parent.Op != "==" && parent.Op != "!=")
	}
	return parent.Is(source.Binary, "-") || parent.Is(source.Prefix, "-") || parent.Is(source.Assign, "-=")
}

// widerVariable gives the variable that a size is stored in a type that holds it.
func widerVariable(p *Problem) []Fix {
	d := narrowResult(p.Node)
	if d == nil || p.Bits >= 64 || d.HasWord("static", "const", "volatile") {
		return nil
	}
	// A pointer to it, a format or a test of its sign would no longer fit.
	if d.Function().Find(func(n *source.Node) bool {
		printed := n.Parent.Is(source.Call) && slices.ContainsFunc(n.Parent.Kids, func(m *source.Node) bool { return m.Is(source.Strings) })
		return n.Is(source.Ident) && n.Name == d.Name && (printed || n.Parent.Is(source.Prefix, "&") || signMatters(n))
	}) != nil {
		return nil
	}
	edits := append(includeStddef(d), Edit{source.Range{Start: d.Parent.Start, End: d.Anchor}, "size_t "})
	if p.Node.Is(source.Binary, "+", "*", "<<") {
		edits = append(edits, widen(p.Node))
	}
	return one("Make "+quote(d.Name)+" a 'size_t'", edits...)
}
