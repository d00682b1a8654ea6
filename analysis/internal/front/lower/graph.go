package lower

import (
	"slices"

	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
)

// block is the state of an LLVM block.
type block struct {
	first, last *ir.Block // nil until it is reached
	region      int32
	mark        int // scratch for one terminator or phi
}

// The entry block is region 0, and all that it reaches is region 1. Each piece
// of dead code is a further region, which has no edges into any other.
const liveRegion = 1

type pendingPhi struct {
	value  *ir.Value
	instr  *llvm.Instr
	region int32
}

type exit struct {
	from   *ir.Block
	values []*ir.Value
	loc    ir.Loc
}

func (l *lowering) blockOf(label int32) int {
	if l.labels[label] == 0 {
		panic(malformed("a label is not defined"))
	}
	return int(l.labels[label] - 1)
}

func terminator(b *llvm.Block) *llvm.Instr {
	if len(b.Instrs) == 0 {
		panic(malformed("a block is empty"))
	}
	return &b.Instrs[len(b.Instrs)-1]
}

// graph lowers the blocks, each after all that dominate it.
func (l *lowering) graph() {
	blocks := l.body.Blocks
	for i := range blocks {
		l.labels[blocks[i].Label] = int32(i + 1)
	}
	l.threadJumps()
	l.blocks[0].first = l.Block()
	order := l.reach([]int{0}, 0, liveRegion)
	var dead []int
	for i := range blocks {
		if l.blocks[i].first == nil && hasAccess(&blocks[i]) {
			region := int32(liveRegion + 1 + len(dead))
			l.blocks[i] = block{first: l.Block(), region: region}
			dead, order = append(dead, i), l.reach(append(order, i), len(order), region)
		}
	}
	for _, i := range order {
		l.at, l.region = l.blocks[i].first, l.blocks[i].region
		instrs, end := blocks[i].Instrs, terminator(&blocks[i])
		for j := range instrs {
			if in := &instrs[j]; in != end && isTerminator(in) {
				panic(malformed("a terminator is out of place"))
			} else if !isTerminator(in) {
				l.statement(in)
			}
		}
		if l.instr = end; i == 0 {
			l.attach(dead)
		}
		l.terminate(end)
		l.blocks[i].last = l.at
	}
	l.fillPhis()
	l.mergeReturns()
}

func isTerminator(in *llvm.Instr) bool { return in.Op >= ir.OpJump && in.Op <= ir.OpUnreachable }

// reach appends to order the new blocks that those of order[from:] lead to.
func (l *lowering) reach(order []int, from int, region int32) []int {
	for ; from < len(order); from++ {
		for _, label := range terminator(&l.body.Blocks[order[from]]).Labels {
			next := l.blockOf(label)
			if next == 0 {
				panic(malformed("a jump leads to the entry"))
			}
			if l.blocks[next].first == nil {
				l.blocks[next] = block{first: l.Block(), region: region}
				order = append(order, next)
			}
		}
	}
	return order
}

// hasAccess reports whether a block may hold an access, which is reported even if it never runs.
func hasAccess(b *llvm.Block) bool {
	loads := 0
	return slices.ContainsFunc(b.Instrs, func(in llvm.Instr) bool {
		if in.Op == ir.OpLoad {
			loads++
		}
		// A lone load is that of the result, in the exit of a function that never returns.
		return loads > 1 || in.Op == ir.OpStore || in.Op == ir.OpCall || in.Op == llvm.OpGEP
	})
}

// attach puts each piece of dead code behind a branch that is never taken.
func (l *lowering) attach(dead []int) {
	for _, i := range dead {
		next := l.Block()
		l.branch(l.Const(truth, 0), l.blocks[i].first, next)
		l.at = next
	}
}

func (l *lowering) branch(cond *ir.Value, then, otherwise *ir.Block) {
	l.emit(ir.OpBranch, void, cond)
	l.GuardedEdge(l.at, then, zero, true)
	l.GuardedEdge(l.at, otherwise, zero, false)
}

var zero = []int64{0}

// successor returns the block that an edge leads to. An edge that would leave
// dead code leads nowhere, so that it costs the live code no precision.
func (l *lowering) successor(label int32) *ir.Block {
	if b := l.blocks[l.blockOf(label)]; b.region == max(l.region, liveRegion) {
		return b.first
	}
	return l.deadEnd()
}

func (l *lowering) deadEnd() *ir.Block {
	end := l.Block()
	l.Value(end, ir.OpUnreachable, void).Loc = l.instr.Loc
	return end
}

func (l *lowering) terminate(in *llvm.Instr) {
	switch {
	case in.Op == ir.OpBranch:
		l.branch(l.convert(l.value(&in.Args[0]), truth), l.successor(in.Labels[0]), l.successor(in.Labels[1]))
	case in.Op == ir.OpSwitch && l.typeOf(in.Args[0].Type).Kind == ir.Int:
		l.switchOn(in)
	case in.Op == ir.OpReturn && l.region <= liveRegion:
		var values []*ir.Value
		if len(in.Args) > 0 {
			values = l.scalars(l.operand(&in.Args[0]), in.Args[0].Type)
		}
		l.returns = append(l.returns, exit{l.at, values, in.Loc})
	case in.Op == ir.OpPhi || !isTerminator(in) && len(in.Labels) == 0:
		panic(malformed("a block ends in no known way"))
	case len(in.Labels) == 0:
		l.emit(ir.OpUnreachable, void)
	default:
		l.emit(ir.OpJump, void)
		for i, label := range in.Labels {
			if l.firstTo(in.Labels, i) == i {
				l.Edge(l.at, l.successor(label))
			}
		}
	}
}

// firstTo returns the first of labels[:i+1] that equals labels[i]. It must be called for each i in turn.
func (l *lowering) firstTo(labels []int32, i int) int {
	b := &l.blocks[l.blockOf(labels[i])]
	if b.mark > i || labels[b.mark] != labels[i] {
		b.mark = i
	}
	return b.mark
}

// switchOn makes one edge for each target, with all its cases.
func (l *lowering) switchOn(in *llvm.Instr) {
	tested := l.value(&in.Args[0])
	l.emit(ir.OpSwitch, void, tested)
	cases := make([][]int64, len(in.Labels)) // the default's are those that it excludes
	for i := range in.Labels {
		if first := l.firstTo(in.Labels, i); first > 0 {
			n := l.Const(tested.Type, in.Args[i].Int).Int
			cases[first], cases[0] = append(cases[first], n), append(cases[0], n)
		}
	}
	for i := range in.Labels {
		if i = (i + 1) % len(cases); i == 0 || cases[i] != nil {
			slices.Sort(cases[i])
			l.GuardedEdge(l.at, l.successor(in.Labels[i]), cases[i], i == 0)
		}
	}
}

func (l *lowering) phi(in *llvm.Instr) *ir.Value {
	if n := len(l.at.Values); n > 0 && l.at.Values[n-1].Op != ir.OpPhi || l.region == 0 {
		panic(malformed("a phi is out of place"))
	}
	v := l.emit(ir.OpPhi, l.typeOf(in.Type))
	l.phis = append(l.phis, pendingPhi{v, in, l.region})
	return v
}

// fillPhis lowers each argument at the end of the block that it comes from.
func (l *lowering) fillPhis() {
	for _, p := range l.phis {
		incoming := make(map[*ir.Block]*llvm.Operand, len(p.instr.Labels))
		for i, label := range p.instr.Labels {
			incoming[l.blocks[l.blockOf(label)].last] = &p.instr.Args[i]
		}
		l.instr, l.region = p.instr, p.region
		for _, from := range p.value.Block.Preds {
			arg := l.Undef(p.value.Type)
			if o := incoming[from]; o != nil {
				end := from.Values[len(from.Values)-1]
				l.at, from.Values = from, from.Values[:len(from.Values)-1]
				arg = l.valueFor(o, use{role: unspelled})
				from.Values = append(from.Values, end)
			}
			p.value.Args = append(p.value.Args, arg)
		}
	}
}

// mergeReturns ends the returning blocks, through a common one if there are several.
func (l *lowering) mergeReturns() {
	if len(l.returns) == 0 {
		return
	}
	last := l.returns[len(l.returns)-1]
	if len(l.returns) > 1 {
		join := exit{from: l.Block(), loc: last.loc}
		for _, v := range last.values {
			phi := l.Value(join.from, ir.OpPhi, v.Type)
			phi.Loc, join.values = last.loc, append(join.values, phi)
		}
		for _, r := range l.returns {
			if len(r.values) != len(join.values) {
				panic(malformed("the results differ in type"))
			}
			l.Value(r.from, ir.OpJump, void).Loc = r.loc
			l.Edge(r.from, join.from)
			for i, phi := range join.values {
				phi.Args = append(phi.Args, r.values[i])
			}
		}
		last = join
	}
	l.Value(last.from, ir.OpReturn, void, last.values...).Loc = last.loc
}
