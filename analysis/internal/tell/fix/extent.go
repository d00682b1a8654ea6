package fix

import (
	"regexp"
	"slices"
	"strings"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/source"
)

// extent is where a buffer under contract ends, in names that hold at the access.
type extent struct {
	pointer string // that the contract is of
	count   string // of the elements from pointer on; empty if the contract names an end
	end     string
	limit   linear // the address of the end
	mayWrap bool   // count is lowered by amounts that may be more than it
}

// byContract reports whether nothing but a contract says how large the object is.
func (p *Problem) byContract() bool { return len(p.Claims) > 0 && p.Object.Storage == evidence.Unseen }

// guessesSize reports whether the size of the object is only inferred. If it is larger, a fix changes runs that are right.
func (p *Problem) guessesSize() bool {
	return p.byContract() && !p.Claims[0].Stated && p.Claims[0].Form != contract.Terminated
}

// extent returns the end of the object, if its contract gives one.
func (p *Problem) extent() (e extent, ok bool) {
	if !p.byContract() || p.Below || p.inCallee() {
		return e, false
	}
	c, function := p.Claims[0], p.Node.Function()
	owner, named := strings.CutSuffix(p.Object.Name, c.Name)
	if !named || (owner != "") != (c.Kind == contract.Member) || c.Unit != p.Object.ElemSize || c.By.Kind == 0 ||
		owner != "" && !memberPath.MatchString(owner) {
		return e, false
	}
	by := owner + c.By.Name
	if d := p.Node.Lookup(by); (d != nil && d.IsParameter()) != (c.Kind == contract.Param) || d != nil && !d.IsParameter() {
		return e, false
	}
	e = extent{pointer: p.Object.Name, end: plus(by, c.Plus), limit: term(by).add(1, constant(c.Plus))}
	fixed, until := namesIn(by), reach(p.Node, function)
	switch base := p.base(); {
	case base == nil || !p.meaningful(strings.TrimRight(owner, "->.")+" ", p.Node):
		return e, false
	case c.Form == contract.Ended:
		alike := c.Kind != contract.Param || p.Node.Lookup(c.Name) != nil && baseType(p.Node.Lookup(by)) == baseType(p.Node.Lookup(c.Name))
		return e, alike && !changes(function, fixed, function.Body().Start, until)
	case c.Form != contract.Counted:
		return e, false
	case !base.Reads(e.pointer) && mayChange(function, fixed, function.Body().Start, until):
		return e, false // the copy of the pointer may be older than the count
	}
	e.count, e.end, e.limit = e.end, e.pointer+" + "+e.end, e.limit.add(1, term(e.pointer))
	if !changes(function, append(fixed, e.pointer), function.Body().Start, until) {
		return e, true
	}
	together, byConstants := moveTogether(function, e.pointer, by)
	e.mayWrap = !byConstants
	return e, together && p.base().Reads(e.pointer) && !changes(function, fixed[:len(fixed)-1], function.Body().Start, until)
}

var memberPath = regexp.MustCompile(`^(\w+(->|\.))+$`)

// namesIn returns `a`, `a->b` and `a->b.c` for the last of them.
func namesIn(path string) (names []string) {
	for i, c := range path {
		if c == '.' || c == '-' {
			names = append(names, path[:i])
		}
	}
	return append(names, path)
}

// moveTogether reports whether a function changes a pointer and its count only in pairs such as `buf += n; len -= n;`.
func moveTogether(function *source.Node, pointer, count string) (together, byConstants bool) {
	var steps []*source.Node
	for n := range function.Body().All() {
		if name := changed(n); name == pointer || name == count {
			steps = append(steps, n)
		}
	}
	byConstants = true
	for pair := range slices.Chunk(steps, 2) {
		a, b := pair[0], pair[len(pair)-1]
		adjacent := a.Parent.Is(source.Binary, ",") && a.Parent == b.Parent ||
			a.Parent.Is(source.Simple) && b.Parent.Is(source.Simple) && next(a.Parent) == b.Parent
		// After `buf += buf[1]`, the same words are another amount.
		stale := b.Is(source.Assign) && slices.Contains(b.Last().Variables(), changed(a))
		if changed(a) == changed(b) || !adjacent || stale || !stepOf(a).add(1, stepOf(b)).equals(constant(0)) {
			return false, false
		}
		_, fixed := stepOf(a).value()
		byConstants = byConstants && fixed
	}
	return true, byConstants
}

// next returns the statement after another in its block, or nil.
func next(statement *source.Node) *source.Node {
	if rest := statementsFrom(statement); len(rest) > 1 {
		return rest[1]
	}
	return nil
}

// statementsFrom returns a statement and those after it in its block.
func statementsFrom(statement *source.Node) []*source.Node {
	if !statement.Parent.Is(source.Block) {
		return []*source.Node{statement}
	}
	return statement.Parent.Kids[slices.Index(statement.Parent.Kids, statement):]
}

// comesFrom reports whether n is a pointer, or a variable that is only ever set from it without a cast, and so has its type.
func comesFrom(n *source.Node, pointer string) bool {
	if n == nil || n.Reads(pointer) {
		return n != nil
	}
	d := n.Lookup(n.Name)
	if !n.Is(source.Ident) || d == nil || d.IsParameter() || d.HasWord("void", "static") {
		return false
	}
	return n.Function().Find(func(m *source.Node) bool {
		if changed(m) != n.Name || stepOf(m).terms != nil {
			return false
		}
		return m.Op != "=" || !pointerIn(m.Last()).Reads(pointer)
	}) == nil
}

// pointerIn returns the pointer that an address is reckoned from.
func pointerIn(n *source.Node) *source.Node {
	for n = n.Bare(); ; n = n.Kids[0].Bare() {
		if n.Is(source.Prefix, "&") && n.Kids[0].Bare().Is(source.Index) {
			n = n.Kids[0].Bare()
		} else if !n.IsStep() && !n.Is(source.Binary, "+", "-") {
			return n
		}
	}
}

// sizedCall touches just as many bytes of its buffers as its last argument says.
var sizedCall = regexp.MustCompile(`^mem(cpy|move|cmp|set)$`)

// element returns the access without the members that it selects with a dot.
func (p *Problem) element() *source.Node {
	n := p.Node
	for n.Is(source.Member, ".") {
		n = n.Kids[0].Bare()
	}
	return n
}

// base returns the pointer that the access starts from, or nil.
func (p *Problem) base() *source.Node {
	if p.Callee != "" {
		return pointerIn(p.Node.Argument(p.Arg))
	}
	if !p.element().IsAccess() {
		return nil
	}
	return pointerIn(p.element().Kids[0])
}

// last returns the address of the last element that the access touches.
func (p *Problem) last() linear {
	switch {
	case p.Callee == "" && p.element().IsAccess():
		return addressOf(p.element())
	case sizedCall.MatchString(p.Node.Callee()) && p.Object.ElemSize == 1 && p.Node.Argument(2) != nil && p.Node.Argument(2).IsConstant():
		return linearOf(p.Node.Argument(p.Arg)).add(1, linearOf(p.Node.Argument(2))).add(-1, constant(1))
	}
	return linear{}
}

// stretch is what code is sure to touch once it has started, in elements past the last one of the access.
type stretch struct {
	reached bool  // the access is sure to run
	moved   int64 // how far its address has moved by then
	further int64 // how far the others go beyond it
}

// stretchOf follows code for as long as it is sure to go on. A check before it is one for all of that.
func (p *Problem) stretchOf(code ...*source.Node) (s stretch) {
	last, shift, farthest := p.last(), int64(0), int64(0)
	for _, piece := range code {
		sure := piece
		switch {
		case piece.Is(source.If) || piece.Is(source.Switch) || piece.Is(source.While):
			sure = piece.Kids[0]
		case piece.IsStatement() && !piece.Is(source.Simple) && !piece.Is(source.Declaration) && !piece.Is(source.Jump):
			sure = nil
		}
		always := func(n *source.Node) bool { return sure != nil && sure.Covers(n.Range) && isSure(n, sure) }
		goesOn, step := !piece.IsStatement() || !hasDirective(piece), int64(0)
		for n := range piece.All() {
			k, fixed := stepOf(n).value()
			switch factor := last.terms[squeezed(changed(n))]; {
			case n == p.Node && always(n):
				s.reached, s.moved, farthest = true, shift, max(farthest, shift)
			case isElement(n) && always(n) && (n.Loaded() || n.Stored()):
				if k, ok := addressOf(n).above(last); ok {
					farthest = max(farthest, shift+k)
				}
			case factor != 0 && fixed && always(n) && !piece.IsLoop():
				step += k * factor
			case factor != 0 || p.interrupts(n):
				goesOn = false
			}
		}
		if shift += step; !goesOn {
			break
		}
	}
	if s.reached {
		s.further = farthest - s.moved
	}
	return s
}

// interrupts reports whether the code after n may not run, or may find the buffer changed.
func (p *Problem) interrupts(n *source.Node) bool {
	names := p.element().Variables()
	if p.Callee != "" {
		names = p.Node.Argument(p.Arg).Variables()
	}
	var sizes []string // a function that is told the size may refuse it, or refill the buffer
	for _, c := range p.Claims {
		if sizes = append(sizes, c.By.Name); c.Kind == contract.Global && n.Is(source.Call) && n.HasEffect() {
			return true
		}
	}
	if n.Is(source.Call) && n.HasEffect() && (libc.Lookup(n.Callee()) == nil || n.Parent.Leaves()) {
		return n.Parent.Leaves() || n.File.IsMacro(n.Callee()) || mayChange(n, names, n.Start, n.End) ||
			n.Find(func(m *source.Node) bool { return m.Name != "" && slices.Contains(sizes, m.Name) }) != nil
	}
	target := changed(n)
	return n.Is(source.Jump) || n.Is(source.Labelled) || n.Is(source.Opaque) || n.Is(source.MacroBlock) || n.Is(source.Ident) && n.Parent.Is(source.Simple) ||
		target != "" && !n.Covers(p.Node.Range) && (slices.Contains(names, target) || slices.Contains(sizes, target[strings.LastIndexAny(target, ".>")+1:]))
}

// isSure reports whether n is evaluated whenever a piece of code around it is.
func isSure(n, piece *source.Node) bool {
	for ; n != piece; n = n.Parent {
		parent := n.Parent
		if parent.Is(source.Sizeof) || parent.Is(source.Block) || parent.File.IsMacro(parent.Callee()) ||
			parent.Kids[0] != n && (parent.Is(source.Binary, "&&", "||") || parent.Is(source.Choice)) {
			return false
		}
	}
	return true
}

// further returns by how many elements the code that always runs with the access goes beyond it.
func (p *Problem) further() int64 {
	if part := p.part(); part.IsStatement() {
		return p.stretchOf(statementsFrom(part)...).further
	}
	return p.stretchOf(p.part()).further
}
