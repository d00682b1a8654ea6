package ir

import "sync"

// Builder assembles a function from unlifted code. Its values and blocks are
// scratch: [Builder.Finish] copies those that survive into memory of their own.
type Builder struct {
	values  []*Value // all scratch values; the first nValues are in use, by ID
	nValues int
	blocks  []*Block // likewise, by Index until they are ordered
	nBlocks int

	leaves    map[leaf]*Value
	edges     []guardedEdge
	variables []variable
	uses      []Use
	forward   []*Value // by ID: what replaces a value
}

// leaf identifies a value that belongs to no block.
type leaf struct {
	op     Op
	typ    Type
	n      int64
	global *Global
	callee *Decl
}

var builders = sync.Pool{New: func() any { return new(Builder) }}

// NewBuilder returns an empty builder. Its first block is the entry.
func NewBuilder() *Builder {
	b := builders.Get().(*Builder)
	b.nValues, b.nBlocks = 0, 0
	b.leaves = map[leaf]*Value{}
	b.edges, b.variables, b.uses = b.edges[:0], b.variables[:0], b.uses[:0]
	return b
}

// grow adds a slab of fresh elements to a list of scratch objects.
func grow[T any](list []*T) []*T {
	slab := make([]T, 64+len(list)/4)
	for i := range slab {
		list = append(list, &slab[i])
	}
	return list
}

// Block adds an empty block.
func (b *Builder) Block() *Block {
	if b.nBlocks == len(b.blocks) {
		b.blocks = grow(b.blocks)
	}
	c := b.blocks[b.nBlocks]
	*c = Block{Index: b.nBlocks, Values: c.Values[:0], Preds: c.Preds[:0], Succs: c.Succs[:0]}
	b.nBlocks++
	return c
}

// Value makes a value, and appends it to the block if there is one.
func (b *Builder) Value(in *Block, op Op, t Type, args ...*Value) *Value {
	if b.nValues == len(b.values) {
		b.values = grow(b.values)
	}
	v := b.values[b.nValues]
	*v = Value{ID: ID(b.nValues), Op: op, Type: t, Block: in, Args: append(v.Args[:0], args...)}
	b.nValues++
	if in != nil {
		in.Values = append(in.Values, v)
	}
	return v
}

func (b *Builder) leaf(k leaf) *Value {
	v := b.leaves[k]
	if v == nil {
		v = b.Value(nil, k.op, k.typ)
		v.Int, v.Global, v.Callee = k.n, k.global, k.callee
		b.leaves[k] = v
	}
	return v
}

// Const returns the integer constant n, cut to the width of t.
func (b *Builder) Const(t Type, n int64) *Value {
	return b.leaf(leaf{op: OpConst, typ: t, n: t.Cut(n)})
}

// Null returns the null pointer.
func (b *Builder) Null(t Type) *Value { return b.leaf(leaf{op: OpNull, typ: t}) }

// Undef returns the undefined value of a type.
func (b *Builder) Undef(t Type) *Value { return b.leaf(leaf{op: OpUndef, typ: t}) }

// Global returns the address of a global.
func (b *Builder) Global(t Type, g *Global) *Value {
	return b.leaf(leaf{op: OpGlobal, typ: t, global: g})
}

// Func returns the address of a function.
func (b *Builder) Func(t Type, d *Decl) *Value { return b.leaf(leaf{op: OpFunc, typ: t, callee: d}) }

// Edge adds a successor to a block that ends in a jump.
func (b *Builder) Edge(from, to *Block) {
	from.Succs = append(from.Succs, to)
	to.Preds = append(to.Preds, from)
}

// Finish splits the edges, orders the blocks, lifts the variables and fills in
// the body of fn, whose Params are scratch values. Every block must be
// reachable. The builder must not be used afterwards.
func (b *Builder) Finish(fn *Func) {
	b.split()
	blocks, loops := order(b.blocks[:b.nBlocks])
	b.lift(blocks)
	b.export(fn, blocks, loops)
	markSteps(fn)
	builders.Put(b)
}

// take cuts n elements off a slab.
func take[T any](slab *[]T, n int) []T {
	if n == 0 {
		return nil
	}
	part := (*slab)[:n:n]
	*slab = (*slab)[n:]
	return part
}

// number gives the surviving values their IDs, and returns them in that order.
func (b *Builder) number(params []*Value, blocks []*Block) (live []*Value, ids []ID) {
	ids = make([]ID, b.nValues) // one more than the ID
	live = make([]*Value, 0, b.nValues)
	add := func(v *Value) {
		if ids[v.ID] == 0 {
			live = append(live, v)
			ids[v.ID] = ID(len(live))
		}
	}
	for _, p := range params {
		add(p)
	}
	for _, c := range blocks {
		for _, v := range c.Values {
			for i, a := range v.Args {
				if v.Args[i] = b.resolve(a); v.Args[i].Block == nil {
					add(v.Args[i])
				}
			}
			add(v)
		}
	}
	for i := range b.uses {
		b.uses[i].Value = b.resolve(b.uses[i].Value)
		add(b.uses[i].Value)
	}
	return live, ids
}

// export copies the function out of the scratch memory.
func (b *Builder) export(fn *Func, blocks []*Block, loops []*Loop) {
	live, ids := b.number(fn.Params, blocks)
	nRefs, nEdges := 2*len(live), len(blocks)
	for _, v := range live {
		nRefs += len(v.Args)
	}
	for _, c := range blocks {
		nEdges += 2 * len(c.Succs)
	}
	values, refs := make([]Value, len(live)), make([]*Value, nRefs)
	copies, edges := make([]Block, len(blocks)), make([]*Block, nEdges)
	value := func(v *Value) *Value { return &values[ids[v.ID]-1] }
	block := func(c *Block) *Block {
		if c == nil {
			return nil
		}
		return &copies[c.Index]
	}
	valueList := func(list []*Value) []*Value {
		out := take(&refs, len(list))
		for i, v := range list {
			out[i] = value(v)
		}
		return out
	}
	blockList := func(list []*Block) []*Block {
		out := take(&edges, len(list))
		for i, c := range list {
			out[i] = block(c)
		}
		return out
	}

	for i, v := range live {
		w := &values[i]
		*w = *v
		w.ID, w.Block, w.Args = ID(i), block(v.Block), valueList(v.Args)
	}
	for i, c := range blocks {
		copies[i] = Block{
			Index: i, Values: valueList(c.Values), Preds: blockList(c.Preds), Succs: blockList(c.Succs),
			Idom: block(c.Idom), Last: c.Last, Loop: c.Loop,
		}
	}
	fn.Values, fn.Params = valueList(live), valueList(fn.Params)
	fn.Blocks, fn.Loops = blockList(blocks), loops
	for _, l := range loops {
		l.Header = block(l.Header)
	}
	for _, c := range fn.Blocks {
		for l := c.Loop; l != nil; l = l.Parent {
			l.Blocks = append(l.Blocks, c)
		}
	}
	fn.Uses = make([]Use, len(b.uses))
	for i, u := range b.uses {
		u.Value, u.Next, u.Block = value(u.Value), value(u.Next), block(u.Block)
		fn.Uses[i] = u
	}
}
