package report

import (
	"regexp"
	"slices"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/source"
)

// point is a value, and where in the function it is looked at.
type point struct {
	value *ir.Value
	block *ir.Block
	next  *ir.Value
	ctype *ir.CType // nil if it is no variable
}

// inspect describes the value of an expression, without the bounds that are in terms of itself.
func (v viewer) inspect(p *point, name string) proof.Description {
	d := v.Inspector.Value(p.value, p.ctype, p.block, p.next)
	itself := regexp.MustCompile(`(^|[ (-])` + regexp.QuoteMeta(strings.ToValidUTF8(name, "?")) + `($|[ ,)])`)
	for _, text := range []*string{&d.Exact, &d.Min, &d.Max} {
		if source.Same(*text, name) || itself.MatchString(*text) {
			*text = ""
		}
	}
	return d
}

// after returns the point just after an instruction.
func after(instruction *ir.Value) *point {
	p := &point{value: instruction, block: instruction.Block}
	if i := slices.Index(p.block.Values, instruction) + 1; i < len(p.block.Values) {
		p.next = p.block.Values[i]
	}
	return p
}

func (v viewer) position(offset int) Position {
	line, column := v.text.Position(offset)
	return Position{v.file, line, column}
}

// positionsOf returns where clang may have located n, the likeliest first: at
// itself, at the operator that changes it, or at a macro that it is an argument of.
func (v viewer) positionsOf(n *source.Node) []Position {
	positions := []Position{v.position(n.Anchor)}
	if n.Stored() {
		positions = append(positions, v.position(n.Outer().Parent.Anchor))
	}
	for m := range n.Up() {
		if m != n && m.Is(source.Call) {
			positions = append(positions, v.position(m.Start))
		}
	}
	return positions
}

// instructionsAt returns the instructions that are located at a position, in their order.
func (v viewer) instructionsAt(p Position) []*ir.Value {
	index := v.valueIndex.get(v.fn.Symbol, func() map[Position][]ir.ID {
		index := map[Position][]ir.ID{}
		for _, block := range v.IR.Blocks {
			for _, value := range block.Values {
				if value.Loc != 0 && value.Op != ir.OpPhi && value.Op != ir.OpSigma {
					at := v.program.Position(v.fn.Symbol, value.Loc)
					index[at] = append(index[at], value.ID)
				}
			}
		}
		return index
	})
	var values []*ir.Value
	for _, id := range index[p] {
		values = append(values, v.IR.Values[id])
	}
	return values
}

// valueOf returns the value of an expression or a declared variable, or nil.
func (v viewer) valueOf(n *source.Node) *point {
	if n.Is(source.Ident) || n.Is(source.Declarator) {
		return v.variable(n)
	}
	positions := v.positionsOf(n)
	if n.Is(source.Assign) || n.IsStep() {
		return v.valueOf(n.Kids[0].Bare())
	}
	if n.Stored() {
		if p := v.stored(positions[1], func(*ir.Value) bool { return true }); p != nil {
			return p
		}
	}
	var candidates []*ir.Value
	for _, value := range v.instructionsAt(positions[0]) {
		if computes(value, n) {
			candidates = append(candidates, value)
		}
	}
	if n.Is(source.Index) {
		// `rows[i]` and `rows[i][j]` are located at the same place.
		candidates = slices.DeleteFunc(candidates, func(load *ir.Value) bool {
			return v.access(v.fn, proof.Site{At: load.Loc, Arg: -1}, clues{}).node != n
		})
	}
	if len(candidates) > 0 {
		return after(candidates[len(candidates)-1])
	}
	return nil
}

// computes reports whether an instruction at the place of n gives its value.
func computes(value *ir.Value, n *source.Node) bool {
	switch n.Form {
	case source.Member:
		return value.Op == ir.OpLoad || value.Op == ir.OpField && value.Member != nil && value.Member.Array
	case source.Index:
		return value.Op == ir.OpLoad
	case source.Prefix:
		return n.Op == "*" && value.Op == ir.OpLoad
	case source.Call:
		return value.Op == ir.OpCall
	case source.Binary:
		return value.Op == ir.OpIndex || ir.OpAdd <= value.Op && value.Op <= ir.OpXor
	}
	return false
}

// stored returns the value that a store at a position writes to a wanted address.
func (v viewer) stored(p Position, wanted func(address *ir.Value) bool) *point {
	for _, value := range v.instructionsAt(p) {
		if value.Op == ir.OpStore && wanted(value.Args[0]) {
			at := after(value)
			at.value = value.Args[1]
			return at
		}
	}
	return nil
}

func (v viewer) variable(n *source.Node) *point {
	positions := v.positionsOf(n)
	if p := v.lifted(n, positions); p != nil {
		return p
	}
	home := v.home(n)
	if home == nil {
		return nil
	}
	if t := typeOf(home); t != nil && t.Kind == ir.CArray || home.Op == ir.OpParam {
		return v.around(n, home)
	}
	isHome := func(address *ir.Value) bool { return variableName(address) == n.Name }
	for _, p := range positions {
		for _, value := range v.instructionsAt(p) {
			if value.Op == ir.OpLoad && isHome(value.Args[0]) {
				at := after(value)
				at.ctype = typeOf(home)
				return at
			}
		}
		if at := v.stored(p, isHome); at != nil {
			at.ctype = typeOf(home)
			return at
		}
	}
	return nil
}

// lifted returns the value of a variable that lives in no memory. Where it is
// both read and written, as in `i++`, that is the value before.
func (v viewer) lifted(n *source.Node, positions []Position) *point {
	var best *ir.Use
	rank := len(positions)
	for i := range v.IR.Uses {
		if use := &v.IR.Uses[i]; use.Var != nil && use.Var.Name == n.Name {
			if at := slices.Index(positions, v.program.Position(v.fn.Symbol, use.Loc)); at >= 0 && at < rank {
				best, rank = use, at
			}
		}
	}
	if best == nil {
		return nil
	}
	return &point{best.Value, best.Block, best.Next, best.Var.Type}
}

// home returns the address of the variable that n names, or the parameter that it declares.
func (v viewer) home(n *source.Node) (home *ir.Value) {
	declared := n.Lookup(n.Name)
	for _, value := range v.IR.Values {
		if value == nil || variableName(value) != n.Name {
			continue
		}
		switch value.Op {
		case ir.OpParam:
			if n.Is(source.Declarator) && n.IsParameter() {
				return value
			}
		case ir.OpGlobal:
			if declared == nil || declared.HasWord("static", "extern") {
				home = value
			}
		default:
			if declared != nil && (home == nil || v.program.Position(v.fn.Symbol, value.Var.Loc) == v.position(declared.Anchor)) {
				home = value
			}
		}
	}
	return home
}

func variableName(value *ir.Value) string {
	switch {
	case value.Op == ir.OpGlobal && value.Global != nil:
		return value.Global.Name
	case (value.Op == ir.OpAlloca || value.Op == ir.OpParam) && value.Var != nil:
		return value.Var.Name
	}
	return ""
}

// typeOf returns the declared type of a variable, or nil.
func typeOf(home *ir.Value) *ir.CType {
	switch {
	case home.Global != nil:
		return home.Global.Type
	case home.Var != nil:
		return home.Var.Type
	}
	return nil
}

// around places a value that no instruction at n computes: at the nearest operation around n.
func (v viewer) around(n *source.Node, value *ir.Value) *point {
	for m := range n.Up() {
		if m.IsStatement() || n.Is(source.Declarator) {
			break
		}
		if instructions := v.instructionsAt(v.position(m.Anchor)); len(instructions) > 0 {
			return &point{value: value, block: instructions[0].Block, next: instructions[0]}
		}
	}
	if value.Block != nil {
		return after(value)
	}
	return &point{value: value, block: v.IR.Blocks[0], next: v.IR.Blocks[0].Values[0]}
}
