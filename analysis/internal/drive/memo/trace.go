package memo

import (
	"encoding/binary"
	"slices"

	"fencepost/analysis/internal/base/codec"
	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/whole/pointsto"
)

// World is a program as one function sees it.
type World interface {
	// Oracle returns a new oracle, which names sets in the order it is asked for them.
	Oracle() pointsto.Oracle
	Callee(f ir.Symbol) (*summary.Summary, *libc.Model)
	Global(g ir.Symbol) *ir.Global
	Describe(f ir.Symbol) verdict.Callee
	Body(f ir.Symbol) *ir.Func
	Operations(owner string) []verdict.Operation
	contract.Claims

	// Equal sums stand for equal answers of the methods above.
	SolutionSum() codec.Sum
	CalleeSum(f ir.Symbol) codec.Sum
	GlobalSum(g ir.Symbol) codec.Sum
	DescriptionSum(f ir.Symbol) codec.Sum
	BodySum(f ir.Symbol) codec.Sum
}

// trace is what an analysis asked, each question once, and what it was told.
type trace struct {
	Lookups   []lookup
	Symbols   []ir.Symbol // that Questions name by index
	Questions []byte      // of the oracle, in order: a kind, its operands and the answer, as varints
}

// A lookup is a question about a name, with the sum of its answer.
type lookup struct {
	name
	Sum codec.Sum
}

type name struct {
	Symbol ir.Symbol
	Aspect aspect
}

type aspect uint8

const (
	asCallee aspect = iota
	asGlobal
	asDescription
	asBody
	asOwner
	asTable
	asPublic // of the function itself, so with no symbol
)

func (n name) sum(w World) codec.Sum {
	switch n.Aspect {
	case asOwner:
		if claims := w.Claims(string(n.Symbol)); claims != nil {
			return codec.Hash(&claims)
		}
		return codec.Sum{}
	case asTable:
		return codec.Hash(new(w.Operations(string(n.Symbol))))
	case asPublic:
		return codec.Hash(new(w.Public()))
	}
	return [...]func(World, ir.Symbol) codec.Sum{World.CalleeSum, World.GlobalSum, World.DescriptionSum, World.BodySum}[n.Aspect](w, n.Symbol)
}

// question is a call of one of the oracle's methods.
type question struct {
	kind     kind
	operands [6]int64
}

type kind uint8

const (
	askOf kind = iota
	askOfGlobal
	askDeref
	askOverlap
	askTargets
	askMayWrite
	askMayFree
	askReleasable
	askNeverWritten
	askHasTail
)

var operandCounts = [...]int{
	askOf: 1, askOfGlobal: 1, askDeref: 3, askOverlap: 6, askTargets: 1,
	askMayWrite: 4, askMayFree: 2, askReleasable: 1, askNeverWritten: 1, askHasTail: 2,
}

func (q *question) extent(at int) pointsto.Extent {
	return pointsto.Extent{Set: pointsto.Set(q.operands[at]), Offset: q.operands[at+1], Size: q.operands[at+2]}
}

// ask puts the question, and returns the answer as a number.
func (q *question) ask(o pointsto.Oracle, symbols []ir.Symbol) int64 {
	first, yes := q.operands[0], false
	switch q.kind {
	case askOf:
		return int64(o.Of(ir.ID(first)))
	case askOfGlobal:
		return int64(o.OfGlobal(symbols[first]))
	case askDeref:
		return int64(o.Deref(q.extent(0)))
	case askTargets:
		var answer struct {
			targets  []ir.Symbol
			complete bool
		}
		answer.targets, answer.complete = o.Targets(ir.ID(first))
		sum := codec.Hash(&answer)
		return int64(binary.LittleEndian.Uint64(sum[:]))
	case askOverlap:
		yes = o.Overlap(q.extent(0), q.extent(3))
	case askMayWrite:
		yes = o.MayWrite(ir.ID(first), q.extent(1))
	case askMayFree:
		yes = o.MayFree(ir.ID(first), pointsto.Set(q.operands[1]))
	case askReleasable:
		yes = o.Releasable(pointsto.Set(first))
	case askHasTail:
		yes = o.HasTail(pointsto.Set(first), q.operands[1])
	case askNeverWritten:
		yes = o.NeverWritten(symbols[first])
	}
	if yes {
		return 1
	}
	return 0
}

func (t *trace) namesHold(w World) bool {
	return !slices.ContainsFunc(t.Lookups, func(l lookup) bool { return l.sum(w) != l.Sum })
}

// answersHold stops at the first answer that differs, so it only asks what the analysis would.
func (t *trace) answersHold(o pointsto.Oracle) bool {
	rest := t.Questions
	next := func() int64 {
		n, size := binary.Varint(rest)
		rest = rest[size:]
		return n
	}
	for len(rest) > 0 {
		q := question{kind: kind(next())}
		for i := range operandCounts[q.kind] {
			q.operands[i] = next()
		}
		if q.ask(o, t.Symbols) != next() {
			return false
		}
	}
	return true
}

// recorder is a [verdict.Env] that keeps a trace. It embeds no oracle, so a new
// kind of question cannot pass unrecorded.
type recorder struct {
	world  World
	oracle pointsto.Oracle
	trace  trace

	answers map[question]int64
	symbols map[ir.Symbol]int64
	names   map[name]bool
}

var _ verdict.Env = (*recorder)(nil)

func newRecorder(w World) *recorder {
	return &recorder{
		world: w, oracle: w.Oracle(), answers: map[question]int64{},
		symbols: map[ir.Symbol]int64{}, names: map[name]bool{},
	}
}

func (r *recorder) finish() trace {
	t := &r.trace
	return trace{slices.Clone(t.Lookups), slices.Clone(t.Symbols), slices.Clone(t.Questions)}
}

func (r *recorder) ask(k kind, operands ...int64) int64 {
	q := question{kind: k}
	copy(q.operands[:], operands)
	answer, asked := r.answers[q]
	if !asked {
		answer = q.ask(r.oracle, r.trace.Symbols)
		r.answers[q] = answer
		encoded := binary.AppendVarint(r.trace.Questions, int64(k))
		for _, n := range operands {
			encoded = binary.AppendVarint(encoded, n)
		}
		r.trace.Questions = binary.AppendVarint(encoded, answer)
	}
	return answer
}

func (r *recorder) symbol(s ir.Symbol) int64 {
	index, ok := r.symbols[s]
	if !ok {
		index = int64(len(r.trace.Symbols))
		r.symbols[s], r.trace.Symbols = index, append(r.trace.Symbols, s)
	}
	return index
}

func (r *recorder) note(symbol ir.Symbol, a aspect) {
	if n := (name{symbol, a}); !r.names[n] {
		r.names[n], r.trace.Lookups = true, append(r.trace.Lookups, lookup{n, n.sum(r.world)})
	}
}

func (r *recorder) Callee(f ir.Symbol) (*summary.Summary, *libc.Model) {
	r.note(f, asCallee)
	return r.world.Callee(f)
}

func (r *recorder) Global(g ir.Symbol) *ir.Global {
	r.note(g, asGlobal)
	return r.world.Global(g)
}

func (r *recorder) Describe(f ir.Symbol) verdict.Callee {
	r.note(f, asDescription)
	return r.world.Describe(f)
}

func (r *recorder) Body(f ir.Symbol) *ir.Func {
	r.note(f, asBody)
	return r.world.Body(f)
}

func (r *recorder) Claims(owner string) []contract.Claim {
	r.note(ir.Symbol(owner), asOwner)
	return r.world.Claims(owner)
}

func (r *recorder) Operations(owner string) []verdict.Operation {
	r.note(ir.Symbol(owner), asTable)
	return r.world.Operations(owner)
}

func (r *recorder) Public() bool {
	r.note("", asPublic)
	return r.world.Public()
}

func (r *recorder) Of(v ir.ID) pointsto.Set { return pointsto.Set(r.ask(askOf, int64(v))) }

func (r *recorder) OfGlobal(g ir.Symbol) pointsto.Set {
	return pointsto.Set(r.ask(askOfGlobal, r.symbol(g)))
}

func (r *recorder) Deref(e pointsto.Extent) pointsto.Set {
	return pointsto.Set(r.ask(askDeref, int64(e.Set), e.Offset, e.Size))
}

func (r *recorder) Overlap(a, b pointsto.Extent) bool {
	return r.ask(askOverlap, int64(a.Set), a.Offset, a.Size, int64(b.Set), b.Offset, b.Size) != 0
}

func (r *recorder) Targets(call ir.ID) ([]ir.Symbol, bool) {
	r.ask(askTargets, int64(call))
	return r.oracle.Targets(call)
}

func (r *recorder) MayWrite(call ir.ID, e pointsto.Extent) bool {
	return r.ask(askMayWrite, int64(call), int64(e.Set), e.Offset, e.Size) != 0
}

func (r *recorder) MayFree(call ir.ID, s pointsto.Set) bool {
	return r.ask(askMayFree, int64(call), int64(s)) != 0
}

func (r *recorder) Releasable(s pointsto.Set) bool { return r.ask(askReleasable, int64(s)) != 0 }

func (r *recorder) HasTail(s pointsto.Set, size int64) bool {
	return r.ask(askHasTail, int64(s), size) != 0
}

func (r *recorder) NeverWritten(g ir.Symbol) bool { return r.ask(askNeverWritten, r.symbol(g)) != 0 }
