package fix

import (
	"regexp"
	"slices"
	"strings"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/source"
)

// This file tells what work would be lost if the access, or a part of its loop, did not run.

var wordPattern = regexp.MustCompile(`[A-Z]+[a-z]*|[a-z]+`)

// words splits a name at underscores, digits and capitals.
func words(name string) []string {
	list := wordPattern.FindAllString(name, -1)
	for i := range list {
		list[i] = strings.ToLower(list[i])
	}
	return list
}

// anyWord returns a test of whether a word of a name matches a pattern.
func anyWord(pattern string) func(name string) bool {
	whole := regexp.MustCompile(`^(?:` + pattern + `)$`)
	return func(name string) bool { return slices.ContainsFunc(words(name), whole.MatchString) }
}

var (
	comparingName = anyWord(`\w*cmp|compare\w*|equals?|eq|match(es)?|verify`)
	summingName   = anyWord(`\w*crc|(check|chk|ck|c)?sum|\w*hash|digest|adler|fletcher|hmac|sha|md|parity|lrc|bcc|fcs`)
	printingName  = regexp.MustCompile(`^(f?printf|f?puts|f?putc|putchar|perror)$`)
)

// verifies reports whether the code compares buffers or deals in a checksum, by the names in it.
func verifies(code *source.Node) bool {
	return code.Find(func(n *source.Node) bool { return comparingName(n.Callee()) || summingName(n.Name) }) != nil
}

// fromOutside reports whether the bad value is one that the function is given, and so may refuse.
func (p *Problem) fromOutside() bool {
	return p.Verdict == verdict.Unchecked || !p.shown() || p.callersData() && p.Object.Storage != evidence.Heap
}

// callersData reports whether the run rests on what contracts let a caller bring, and not on what the program's own stores lead to.
func (p *Problem) callersData() bool {
	return len(p.Claims) > 0 && !slices.ContainsFunc(p.Claims, func(c contract.Claim) bool { return c.Form == contract.Bounded })
}

// needed reports whether the program's own values call for a write that the object has no room for.
func (p *Problem) needed() bool {
	return p.Write && !p.Below && (!p.fromOutside() || p.Remedy.Shortfall != "")
}

// everyRun reports whether a loop gets to the bad round whenever it runs to its end.
func (p *Problem) everyRun() bool {
	if e, ok := p.extent(); ok {
		return p.loop() != nil && p.loopsPast(e)
	}
	return !p.fromOutside() && (p.inLoop() || p.has(evidence.FirstIteration)) && !p.has(evidence.GuardEdge) && !p.has(evidence.Branch)
}

// storesTerminator reports whether the access is the store that ends a string.
func (p *Problem) storesTerminator() bool { return p.Callee == "" && p.writesString() && !p.trims() }

// leavesOpen reports whether a jump before the access would leave a caller's data stored, but without its terminator.
func (p *Problem) leavesOpen() bool {
	return len(p.Claims) > 0 && p.storesTerminator() && p.Object.Storage != evidence.Local
}

// dropsData reports whether going on without the write would lose a caller's data, though the function has a way to say so.
func (p *Problem) dropsData() bool { return len(p.Claims) > 0 && p.Write && !p.Remedy.Returns.Void }

// trims reports whether the access cuts off the last character of a string that may have none.
func (p *Problem) trims() bool {
	return p.Callee == "" && p.writesString() && p.Below && p.Decider != nil && fromStringLength(p.Decider)
}

// loop returns the innermost loop around the access, or nil.
func (p *Problem) loop() *source.Node { return p.Node.Enclosing((*source.Node).IsLoop) }

// root returns the array or pointer that the first subscript or * of an access goes through, or "".
func root(n *source.Node) (name string) {
	for ; n != nil; n = n.Base() {
		if isElement(n) {
			base := n.Kids[0].Uncast()
			for base.IsStep() || base.Is(source.Binary, "+", "-") {
				base = base.Kids[0].Uncast()
			}
			name = base.String()
		}
	}
	return name
}

func isElement(n *source.Node) bool { return n.Is(source.Index) || n.Is(source.Prefix, "*") }

// alongside reports whether a loop reads and whether it writes another buffer as it walks over the object.
func (p *Problem) alongside(loop *source.Node) (reads, writes bool) {
	for n := range loop.All() {
		if !isElement(n) || n.Covers(p.Node.Range) || p.Node.Covers(n.Range) || !changes(loop, n.Variables(), loop.Start, loop.End) ||
			root(n) == root(p.Node) || root(n) == p.Object.Name || n.Enclosing(func(m *source.Node) bool { return m.Is(source.Sizeof) }) != nil {
			continue
		}
		for n.Parent.Is(source.Member, ".") {
			n = n.Parent
		}
		reads, writes = reads || !n.Stored(), writes || n.Stored()
	}
	return reads, writes
}

// compares reports whether a loop holds what the access reads against another buffer.
func (p *Problem) compares(loop *source.Node) bool {
	reads, _ := p.alongside(loop)
	return !p.Write && reads
}

// accumulates reports whether n folds a value into a variable, as `sum += x` and `h = h * 31 + x` do.
func accumulates(n *source.Node) bool {
	if !n.Is(source.Assign) || n.Kids[0].Bare().Is(source.Index) || n.Kids[1].IsConstant() {
		return false
	}
	return n.Op != "=" || n.Kids[1].Find(func(m *source.Node) bool { return m.Reads(n.Target()) }) != nil
}

// folds reports whether the outcome of a loop is wrong, with nothing to show it, if a round is left out.
func (p *Problem) folds(loop *source.Node) bool {
	counters := loop.Condition().Variables()
	if p.Decider != nil && !variesFreely(loop, p.Decider) {
		counters = append(counters, p.Decider.Variables()...)
	}
	sums := loop.Find(func(n *source.Node) bool { return accumulates(n) && !slices.Contains(counters, n.Target()) }) != nil
	test := p.Node.Statement()
	decides := !p.Write && test.Is(source.If) && slices.ContainsFunc(test.Kids[1:], func(arm *source.Node) bool {
		return arm.Find(func(n *source.Node) bool { return n.Is(source.Jump, "return", "goto") }) != nil
	})
	return sums || decides || verifies(loop) || p.compares(loop)
}

// movesData reports whether a loop stores what it gets elsewhere, and does not merely fill the object.
func (p *Problem) movesData(loop *source.Node) bool {
	reads, _ := p.alongside(loop)
	return p.Write && (reads || loop.Body().Find(func(n *source.Node) bool { return n != p.Node && n.Is(source.Call) && n.HasEffect() }) != nil)
}

// cutsShort reports whether a loop that has a count would end early unnoticed: while
// it deals with another buffer, or before code that takes the count as done or reports success.
func (p *Problem) cutsShort(loop *source.Node) bool {
	test := loop.Condition().Find(func(n *source.Node) bool { return n.Is(source.Binary) && toggled[n.Op] != "" && !n.HasEffect() })
	if test == nil && loop.Condition().Find(func(n *source.Node) bool { return n.IsStep() && n.Op == "--" }) == nil {
		return false
	}
	counts := slices.DeleteFunc(loop.Condition().Variables(), func(name string) bool { return changes(loop, []string{name}, loop.Start, loop.End) })
	reads, writes := p.alongside(loop)
	return reads || writes || !p.Remedy.Returns.Void || loop.Function().Find(func(n *source.Node) bool {
		return n.Start >= loop.End && (n.Is(source.Ident) || n.Is(source.Member)) && slices.Contains(counts, n.String())
	}) != nil
}

// dropsChecksum reports whether a return before a statement passes over a comparison or a sum.
func (p *Problem) dropsChecksum(statement *source.Node) bool {
	return p.loop() != nil && p.folds(p.loop()) || statement.Function().Find(func(n *source.Node) bool {
		return n.Start >= statement.Start && n.Is(source.Simple) && (verifies(n) || len(n.Kids) > 0 && n.Kids[0].Is(source.Assign, "^="))
	}) != nil || verifies(statement) || summingName(statement.Function().Name)
}

// mayDrop reports whether the program can go on without the write: it
// stores one element where outside input says, and nobody is told that it did.
func (p *Problem) mayDrop() bool {
	return p.trims() || p.Write && p.Callee == "" && !p.needed() && p.Remedy.Returns.Void && !summingName(p.Node.Function().Name) &&
		(p.loop() == nil || !p.cutsShort(p.loop()))
}

// canSkip reports whether a statement does nothing but the access, or printing what that reads.
func (p *Problem) canSkip(statement *source.Node) bool {
	if !statement.Is(source.Simple) || statement.Leaves() || hasDirective(statement) || p.storesTerminator() || verifies(statement) {
		return false
	}
	if loop := p.loop(); loop != nil && changes(statement, loop.Condition().Variables(), statement.Start, statement.End) {
		return false
	}
	main := statement.Last().Uncast()
	switch {
	case !p.Write && !printingName.MatchString(main.Callee()):
		return false
	case p.Write && main != p.Node && !(p.Node.Stored() && p.Node.Outer().Parent == main):
		return false
	}
	return !slices.ContainsFunc(main.Kids, func(n *source.Node) bool {
		counts := n.Bare() == p.Node && n.Find(func(m *source.Node) bool { return m.Is(source.Call) && m.HasEffect() }) == nil
		return n.HasEffect() && !counts
	})
}
