package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/whole/pointsto"
	"fencepost/analysis/internal/whole/pointsto/pointstotest"
)

// env is a program without summaries, which only makes the answers poorer.
type env struct {
	pointsto.Oracle
	program *pointstotest.Program
}

func (e env) Callee(f ir.Symbol) (*summary.Summary, *libc.Model) { return nil, e.program.Model(f) }

func (env) Global(ir.Symbol) *ir.Global { return nil }

// compare asks Fencepost the questions that aa-eval was asked. It fails if
// the two differ in number, or an answer contradicts one of LLVM's.
func compare(files []file) (total tally, err error) {
	program := pointstotest.New()
	bodies := make([][]*ir.Func, len(files))
	for i, f := range files {
		if bodies[i], err = program.Add(strings.NewReader(f.ir), f.path); err != nil {
			return total, fmt.Errorf("%s: %w", f.path, err)
		}
	}
	solution := pointsto.Solve(program.Program)
	for i, f := range files {
		functions, pairs := addresses(f.ir), 0
		for _, lines := range functions {
			pairs += len(lines) * (len(lines) - 1) / 2
		}
		if pairs != f.pairs {
			return total, fmt.Errorf("%s: aa-eval asked about %d pairs, not %d", f.path, f.pairs, pairs)
		}
		for _, body := range bodies[i] {
			name := body.Decl.Name
			apart, err := ask(regions.Evaluate(body, env{solution.Oracle(body.Decl.Symbol), program}), functions[name], f.same[name])
			if err != nil {
				return total, fmt.Errorf("%s: in %s: %w", f.path, name, err)
			}
			f.ours += apart
		}
		total.add(f.tally)
	}
	return total, nil
}

// ask counts the pairs of addresses that are disjoint. An access that is not
// one load or store in Fencepost's IR counts as aliasing every other.
func ask(f *regions.Function, lines map[address]int, same [][2]string) (apart int, err error) {
	onLine := map[int][]*ir.Value{}
	for _, b := range f.IR.Blocks {
		for _, v := range b.Values {
			if (v.Op == ir.OpLoad || v.Op == ir.OpStore) && !f.ScopeAt(v).Dead {
				onLine[int(v.Loc)] = append(onLine[int(v.Loc)], v)
			}
		}
	}
	var accesses []*ir.Value
	byName := map[string]*ir.Value{}
	for _, a := range slices.SortedFunc(maps.Keys(lines), func(a, b address) int { return lines[a] - lines[b] }) {
		if on := onLine[lines[a]]; len(on) == 1 {
			accesses, byName[a.operand] = append(accesses, on[0]), on[0]
		}
	}
	disjoint := func(a, b *ir.Value) bool { return f.Disjoint(a.Args[0], a.Size, b.Args[0], b.Size) }
	for _, pair := range same {
		if a, b := byName[pair[0]], byName[pair[1]]; a != nil && b != nil && together(a, b) && disjoint(a, b) {
			return 0, fmt.Errorf("%s and %s are taken to be apart, but must alias", pair[0], pair[1])
		}
	}
	for i, a := range accesses {
		for _, b := range accesses[:i] {
			if disjoint(a, b) {
				apart++
			}
		}
	}
	return apart, nil
}

// together reports whether one access is always preceded by the other. The same
// expression in two branches may well be two addresses, by their guards.
func together(a, b *ir.Value) bool { return a.Block.Dominates(b.Block) || b.Block.Dominates(a.Block) }
