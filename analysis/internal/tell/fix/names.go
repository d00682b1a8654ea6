package fix

import (
	"slices"
	"strings"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/source"
)

// amount is a C expression that is a sum or binds tighter.
type amount struct {
	text   string
	sizeof bool // it is built from sizeof, and so unsigned
}

// beside spells the amount for comparison with a value of the given signedness.
func (a amount) beside(unsigned bool) string {
	switch {
	case unsigned || !a.sizeof:
		return a.text
	case strings.Contains(a.text, " / ") || strings.Contains(a.text, " - "):
		return "(int)(" + a.text + ")"
	}
	return "(int)" + a.text
}

// spell says a quantity of the finding in terms that follow the object if its
// size changes, and that mean the right thing at a node. It counts in bytes if
// they fit the quantity better than elements do.
func (p *Problem) spell(quantity string, at *source.Node) (amount, bool) {
	count, bytes := p.count(at), p.bytes(at)
	if p.Callee != "" && bytes.text != "" && source.Same(quantity, p.Object.Bytes) {
		return bytes, true
	}
	if count.text != "" && source.Same(quantity, p.Object.Count) {
		return count, true
	}
	value, constant := number(quantity)
	if !constant {
		return amount{text: quantity}, quantity != "" && p.meaningful(quantity, at)
	}
	for _, whole := range []struct {
		amount
		value string
	}{{count, p.Object.Count}, {bytes, p.Object.Bytes}} {
		if total, ok := number(whole.value); ok && whole.text != "" && 0 < value && value <= total && (total-value <= 2 || p.Offset != "0" && p.Callee != "" && !p.inCallee()) {
			return amount{plus(whole.text, value-total), whole.sizeof}, true
		}
	}
	return amount{text: quantity}, true
}

// lvalue returns the object as an expression that sizeof can be applied to at a node, or "".
func (p *Problem) lvalue(at *source.Node) string {
	o := p.Object
	_, fixed := number(o.Bytes + o.Count)
	switch o.Storage {
	case evidence.Local:
		if p.Origin.Is(source.Declarator) && at.Lookup(o.Name) == p.Origin && !p.Origin.IsParameter() {
			return o.Name
		}
	case evidence.Static:
		// Where another file defines it, this one may know it as `extern T a[]`.
		visible := p.here(p.Origin) && p.Origin.Start < at.Start && p.Origin.Function() == nil ||
			(p.Operand.Sized || !p.here(p.Origin) && (p.Origin == nil || p.Origin.HasWord("static"))) && p.buffer().Through(o.Name) != nil
		if local := at.Lookup(o.Name); local == nil && visible || local != nil && local == p.Origin {
			return o.Name
		}
	case evidence.Member, evidence.Row:
		if n := p.buffer().Through(o.Name); fixed && n != nil && !n.HasEffect() && visibleAt(n, at) {
			return n.String()
		}
	}
	return ""
}

// bytes returns the size of the object by name, or nothing.
func (p *Problem) bytes(at *source.Node) amount {
	if object := p.lvalue(at); object != "" {
		return amount{"sizeof " + object, true}
	}
	if size := p.allocatedSize(); size != nil && p.stillNames(size, at) {
		return amount{operand(size, "+"), hasSizeof(size)}
	}
	return amount{}
}

// count returns the number of the object's elements by name, or nothing.
func (p *Problem) count(at *source.Node) amount {
	if count := p.allocatedCount(); count != nil && p.stillNames(count, at) {
		return amount{operand(count, "+"), hasSizeof(count)}
	}
	object := p.lvalue(at)
	isArray := p.Object.Storage == evidence.Row || p.Object.Storage == evidence.Member || p.Origin == nil ||
		len(p.Origin.Kids) > 0 && p.Origin.Kids[0].Is(source.Dimension)
	if object == "" || !isArray && !p.Operand.Sized || p.Object.Count == "" {
		return amount{}
	}
	if length := p.dimension(object); length != nil && p.stillNames(length, at) {
		return amount{operand(length, "+"), hasSizeof(length)}
	}
	if p.Object.ElemSize == 1 {
		return amount{"sizeof " + object, true}
	}
	return amount{"sizeof " + object + " / sizeof " + object + "[0]", true}
}

// dimension returns the length of an array, or of a row of it, as its declaration spells it; or nil.
func (p *Problem) dimension(object string) *source.Node {
	name, depth := object[strings.LastIndexAny(object, ".>")+1:], 0
	if n := p.buffer().Through(object); n.Is(source.Index) {
		for ; n.Is(source.Index); n = n.Kids[0].Bare() {
			depth++
		}
		name = n.Name
	}
	if !p.Origin.Is(source.Declarator) || p.Origin.Name != name || p.Origin.IsParameter() && depth == 0 || depth >= len(p.Origin.Kids) {
		return nil
	}
	// In `T *rows[N]` and `T (*rows)[N]`, the brackets and the subscripts do not pair up.
	if d := p.Origin.Kids[depth]; d.Is(source.Dimension) && !d.Kids[0].Is(source.Missing) && (depth == 0 || !strings.Contains(p.Origin.Type, "*")) {
		return d.Kids[0]
	}
	return nil
}

// sizeArguments holds, for each allocator, the arguments whose product is the size.
var sizeArguments = map[string][]int{
	"malloc": {0}, "alloca": {0}, "valloc": {0}, "realloc": {1}, "aligned_alloc": {1},
	"calloc": {0, 1}, "reallocarray": {1, 2},
}

// allocatedFactors returns the arguments whose product is the size of the object.
// A wrapper is taken for one of malloc if it has a single argument, and that is the size or it is named like one.
func (p *Problem) allocatedFactors() (factors []*source.Node) {
	if !p.here(p.Origin) || !p.Origin.Is(source.Call) {
		return nil
	}
	name := p.Origin.Callee()
	indices := sizeArguments[strings.TrimPrefix(name, "x")]
	if indices == nil && len(p.Origin.Kids) == 2 && (strings.Contains(name, "alloc") || p.Origin.Argument(0).Reads(p.Object.Bytes)) {
		indices = []int{0}
	}
	for _, i := range indices {
		if p.Origin.Argument(i) == nil {
			return nil
		}
		factors = append(factors, p.Origin.Argument(i))
	}
	return factors
}

func (p *Problem) allocatedSize() *source.Node {
	if factors := p.allocatedFactors(); len(factors) == 1 {
		return factors[0]
	}
	return nil
}

// allocatedCount returns the number of elements as the allocation spells it, or nil.
func (p *Problem) allocatedCount() *source.Node {
	factors := p.allocatedFactors()
	if len(factors) == 1 && factors[0].Bare().Is(source.Binary, "*") {
		factors = factors[0].Bare().Kids
	}
	isSize := func(n *source.Node) bool {
		value, ok := n.Integer()
		return n.Bare().Is(source.Sizeof) || ok && value == p.Object.ElemSize
	}
	switch {
	case len(factors) == 2 && isSize(factors[1]):
		return factors[0]
	case len(factors) == 2 && isSize(factors[0]):
		return factors[1]
	case p.Object.ElemSize == 1:
		return p.allocatedSize()
	}
	return nil
}

func hasSizeof(n *source.Node) bool {
	return n.Find(func(m *source.Node) bool { return m.Is(source.Sizeof) }) != nil
}

// stillNames reports whether n says more than a bare number, and has the same value at a later node.
func (p *Problem) stillNames(n, at *source.Node) bool {
	named := n.Find(func(m *source.Node) bool { return m.Is(source.Ident) }) != nil
	if !named || !p.here(n) || n.HasEffect() || !visibleAt(n, at) || n.Start > at.Start {
		return false
	}
	return n.IsConstant() || n.Function() == at.Function() && !changes(at.Function(), n.Variables(), n.End, reach(at, n))
}

// meaningful reports whether the variables in a quantity are in scope at a
// node, and have not changed since the object got its size.
func (p *Problem) meaningful(quantity string, at *source.Node) bool {
	text := source.New([]byte(quantity))
	var names []string
	for i, t := range text.Tokens() {
		name := text.Spell(i)
		switch {
		case t.Kind != source.Name || text.Spell(i-1) == "." || text.Spell(i-1) == "->":
		case text.Spell(i+1) == "(":
			if name != "strlen" {
				return false
			}
		case at.Lookup(name) == nil && declares(at.Function(), name) || at.Lookup(name) != p.Node.Lookup(name):
			return false
		default:
			names = append(names, name)
		}
	}
	if p.byContract() && changes(at.Function(), append(names, quantity), at.Function().Body().Start, reach(at, at.Function())) {
		return false // the contract speaks of their values on entry
	}
	sizedHere := p.here(p.Origin) && p.Origin.Function() == at.Function() && p.Origin.Is(source.Call)
	return !sizedHere || !changes(at.Function(), names, p.Origin.End, reach(at, p.Origin))
}

func declares(scope *source.Node, name string) bool {
	return scope.Find(func(n *source.Node) bool { return n.Is(source.Declarator) && n.Name == name }) != nil
}

// reach returns the end of the code that can run between two nodes: that of the
// outermost loop around the later one that does not hold the earlier.
func reach(later, earlier *source.Node) int {
	end := later.Start
	for n := range later.Up() {
		if n.IsLoop() && !n.Covers(earlier.Range) {
			end = n.End
		}
	}
	return end
}

// visibleAt reports whether the names in n mean the same at another node.
func visibleAt(n, at *source.Node) bool {
	return n.Find(func(m *source.Node) bool { return m.Is(source.Ident) && m.Lookup(m.Name) != at.Lookup(m.Name) }) == nil
}

// changed returns what n assigns or hands out the address of, else "".
func changed(n *source.Node) string {
	if n.Is(source.Prefix, "&") {
		return n.Kids[0].Bare().String()
	}
	return n.Target()
}

// changes reports whether the code of scope between two offsets may change one of the variables.
func changes(scope *source.Node, names []string, from, to int) bool {
	return len(names) > 0 && scope.Find(func(n *source.Node) bool {
		return from <= n.Start && n.End <= to && slices.Contains(names, changed(n))
	}) != nil
}

// lastValue returns what the variable n was last given before it in the text, or nil.
func lastValue(n *source.Node) (value *source.Node) {
	if !n.Is(source.Ident) || n.Function() == nil {
		return nil
	}
	for m := range n.Function().All() {
		if m.End <= n.Start && changed(m) == n.Name {
			if value = nil; m.Op == "=" {
				value = m.Last().Uncast()
			}
		}
	}
	return value
}
