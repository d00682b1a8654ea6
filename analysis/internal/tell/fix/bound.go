package fix

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/source"
)

// guard is a comparison whose outcome is known at the access.
type guard struct {
	node  *source.Node
	holds bool
}

// facing returns the guard's operands with value first, and the operator that
// is then true at the access. It returns nil if neither is spelled like value.
func (g guard) facing(value string) (left, limit *source.Node, op string) {
	left, limit, op = g.node.Kids[0], g.node.Kids[1], g.node.Op
	if !g.holds {
		op = negated[op]
	}
	switch {
	case left.Reads(value):
		return left, limit, op
	case limit.Reads(value):
		return limit, left, mirrored[op]
	}
	return nil, nil, ""
}

// admitsEqual reports whether the access runs when both operands are equal.
func (g guard) admitsEqual() bool { return g.holds == (len(g.node.Op) == 2) }

func (g guard) toggle() Edit { return Edit{g.node.AnchorRange(), toggled[g.node.Op]} }

func (g guard) toggleTitle() string {
	return "Change " + quote(g.node.Op) + " to " + quote(toggled[g.node.Op]) + " in " + quote(g.node.String())
}

// correctBound mends the comparison that lets a bad value through, or adds the missing side to it.
func correctBound(p *Problem) []Fix {
	if p.Verdict == verdict.Unchecked && p.otherSubscripts() != nil {
		return nil
	}
	s, ok := p.subject()
	var guards []guard
	if ok && p.checkable() {
		guards = p.guardsOn(s)
	}
	for _, g := range p.offByOne() {
		elsewhere := g.node.Function() != p.Node.Function()
		if p.Remedy.NeverFits && !elsewhere {
			continue // the access would never run
		}
		edits := []Edit{g.toggle()}
		title := g.toggleTitle()
		if below, above := p.open(); below && above && slices.Contains(guards, g) && (p.fromOutside() || !g.node.Statement().IsLoop()) {
			side, ok := p.lower(s, g.node)
			if p.Below {
				side, ok = p.upper(s, g.node)
			}
			if ok {
				edits, title = append(edits, g.add(side)), title+", and check "+quote(condition{side}.spell(true))
			}
		} else if below && above && p.Verdict == verdict.Unchecked {
			continue
		}
		// Another caller may pass the last index where this one passes the length.
		shared := elsewhere && !slices.ContainsFunc(g.node.Kids, (*source.Node).IsConstant) && hasOtherCallers(g.node.Function())
		// Where a loop takes long steps, the last value that a guard admits may be right for other starts.
		strides := !g.node.Statement().IsLoop() && p.loop().Is(source.For) && p.loop().Kids[2].Is(source.Assign, "+=", "-=")
		return doubtIf(shared || strides || p.needsLastRound(), one(title, edits...))
	}
	for _, sameSide := range []bool{true, false} {
		for _, g := range guards {
			if fixes := p.tighten(g, s, sameSide); fixes != nil {
				return fixes
			}
		}
	}
	return nil
}

// hasOtherCallers reports whether the file names a function more than once inside its functions.
func hasOtherCallers(function *source.Node) bool {
	file, count := function.File, 0
	for i, t := range file.Tokens() {
		if t.Kind == source.Name && file.Spell(i) == function.Name && file.NodeAt(int(t.Start)).Is(source.Ident) {
			count++
		}
	}
	return count > 1
}

// offByOne returns the comparisons in the evidence that admit one value too many, the likeliest first.
func (p *Problem) offByOne() (guards []guard) {
	if p.Callee != "" && !p.inCallee() && !p.Operand.Known {
		return nil // one less in a number that is printed is not one byte less
	}
	for i, step := range p.Steps {
		n := p.Evidence[i]
		if !p.ByOne || !p.here(n) || toggled[n.Op] == "" || step.Kind != evidence.LastIteration && step.Kind != evidence.GuardEdge {
			continue
		}
		at := p.Node
		// An assertion about something else would only begin to fail.
		asserted := n.Enclosing(func(m *source.Node) bool { return m.Callee() == "assert" }) != nil
		if asserted && (p.Decider == nil || !slices.ContainsFunc(n.Variables(), func(name string) bool { return slices.Contains(p.Decider.Variables(), name) })) {
			continue
		}
		if n.Function() != at.Function() {
			// In a callee, only a loop is sure to govern the access.
			if !n.Statement().IsLoop() {
				continue
			}
			at = n.Statement().Body()
		}
		holds, known := n.TruthAt(at)
		g := guard{n, holds || n.Statement().Is(source.Do)}
		if !known && !n.Statement().Is(source.Do) || !g.admitsEqual() {
			continue
		}
		if _, k := splitConstant(n.Kids[1].Bare()); k == -1 {
			guards = append(guards, g) // `i <= n - 1` looks meant
		} else {
			guards = slices.Insert(guards, 0, g)
		}
	}
	return guards
}

// guardsOn returns the comparisons of the subject, give or take a constant, that
// still hold at the access, the nearest first. An else that another value would
// be sent to could not cope with it.
func (p *Problem) guardsOn(s subject) (guards []guard) {
	function := p.Node.Function()
	stem, _ := splitConstant(s.node)
	for n := range function.All() {
		if !n.Is(source.Binary) || toggled[n.Op] == "" || n.End > p.Node.Start {
			continue
		}
		holds, known := n.TruthAt(p.Node)
		g := guard{n, holds}
		left, _, _ := g.facing(s.text)
		if left == nil && !p.Operand.Length {
			left, _, _ = g.facing(stem.String())
		}
		statement := n.Statement()
		inElse := statement.Is(source.If) && len(statement.Kids) > 2 && statement.Kids[2].Covers(p.Node.Range) && !statement.Kids[1].Leaves()
		// The step of a for loop runs after its body, and before the test again.
		from := n.End
		if statement.Is(source.For) && statement.Body().Covers(p.Node.Range) {
			from = statement.Body().Start
		}
		if known && left != nil && !inElse && !statement.Is(source.Simple) && visibleAt(s.node, n) &&
			!changes(function, s.node.Variables(), from, reach(p.Node, n)) {
			guards = slices.Insert(guards, 0, g)
		}
	}
	return guards
}

// add joins one more side to the guard: a lower bound before it, an upper one after.
func (g guard) add(side comparison) Edit {
	text, op := condition{side}.spell(g.holds), " "+connective(g.holds)+" "
	if side.op[0] == '>' {
		return insert(g.node.Start, text+op)
	}
	return insert(g.node.End, op+text)
}

// tighten makes a guard cover the open sides. With sameSide, it replaces a
// constant limit that is too wide; without, it leaves the guard and adds to it.
func (p *Problem) tighten(g guard, s subject, sameSide bool) []Fix {
	c := p.missing(s, g.node)
	left, limit, op := g.facing(s.text)
	if left == nil {
		stem, _ := splitConstant(s.node)
		left, limit, op = g.facing(stem.String())
	}
	wrong := slices.IndexFunc(c, func(side comparison) bool { return side.op[0] == op[0] })
	if len(c) == 0 {
		return nil
	}
	if !sameSide {
		loop := g.node.Statement().IsLoop()
		if wrong >= 0 && !loop {
			return nil // it is about something else
		}
		if loop && (p.has(evidence.FirstIteration) || variesFreely(g.node.Statement(), s.node)) {
			return nil // it would end the loop before its good rounds
		}
		harmless, doubtful := p.canNarrow(g, c)
		if !harmless {
			return nil
		}
		edits := p.headersFor(c)
		for _, side := range c {
			edits = append(edits, g.add(side))
		}
		return doubtIf(doubtful, one("Add "+quote(c.spell(g.holds))+" to "+quote(g.node.String()), edits...))
	}
	if wrong < 0 || !p.shown() || !limit.IsConstant() && !limit.Reads(p.Operand.End) || left.HasEffect() {
		return nil
	}
	doubtful := false
	if loop := g.node.Statement(); loop.IsLoop() && !p.measures(limit) {
		_, writes := p.alongside(loop)
		ahead := !left.Reads(p.Decider.Bare().String())
		if p.compares(loop) && !ahead {
			return nil
		}
		doubtful = writes || p.movesData(loop) || p.compares(loop) || p.folds(loop) && !ahead
	}
	if value, ok := limit.Integer(); limit.Reads(p.Operand.End) || ok && !limit.Is(source.Literal) && plus("0", value) == p.Operand.End {
		// The limit is right, but the access is ahead of what is compared.
		c[wrong] = comparison{p.Decider.Bare().String(), "<", limit.String()}
		if p.Operand.Length || p.Decider.HasEffect() || op[0] != '<' {
			return nil
		}
		// The values that are shut out may have other work to do, and never get to the access.
		doubtful = doubtful || p.Callee == "" && !p.stretchOf(p.behind(g)...).reached
	}
	text := c.spell(g.holds)
	if len(c) > 1 && g.node.Parent.Is(source.Binary) && g.node.Parent.Op != connective(g.holds) {
		text = "(" + text + ")"
	}
	return doubtIf(doubtful, one("Change "+quote(g.node.String())+" to "+quote(text), append(p.headersFor(c), replace(g.node, text))...))
}

// measures reports whether n is the size of the object in bytes, and so stands for all of it.
func (p *Problem) measures(n *source.Node) bool {
	n = n.Uncast()
	return n.Is(source.Sizeof) && n.Last().Reads(p.Object.Name)
}

// canNarrow reports whether the values that a condition shuts out can go where the guard sends those that it stops.
func (p *Problem) canNarrow(g guard, c condition) (harmless, doubtful bool) {
	statement := g.node.Statement()
	if statement.IsLoop() {
		return !p.folds(statement), p.needed() || p.dropsData() || p.cutsShort(statement)
	}
	// A test of the upper end shows where the author wants a value that is out of range.
	if len(c) == 1 && c[0].op[0] == '>' {
		return true, false
	}
	if !statement.Is(source.If) {
		return !verifies(statement), true
	}
	for _, arm := range statement.Kids[1:] {
		if !arm.Covers(p.Node.Range) && arm.Leaves() {
			return p.rejects(arm), p.needed() || p.Remedy.Returns.Void && p.dropsChecksum(p.Node.Statement())
		}
	}
	return !verifies(statement) && !p.storesTerminator() && (p.loop() == nil || !p.folds(p.loop())), !p.mayDrop() || len(statement.Kids) > 2
}

// counter returns the for loop around the access that starts a variable of the
// subscript, and the value that it starts it with.
func (p *Problem) counter() (loop, start *source.Node, name string) {
	if p.Decider == nil || p.Callee != "" {
		return nil, nil, ""
	}
	stem, _ := splitConstant(p.Decider.Bare())
	for loop := range p.Node.Up() {
		if loop.Is(source.For) {
			if n := loop.Kids[0].Find(func(n *source.Node) bool { return n.Op == "=" && stem.Reads(n.Target()) }); n != nil {
				return loop, n.Last(), n.Target()
			}
		}
	}
	return nil, nil, ""
}

// needsLastRound reports whether the round that leaves the object is meant, so that the object is too short.
func (p *Problem) needsLastRound() bool {
	loop, _, name := p.counter()
	if loop == nil || p.Below || !p.Write || !p.Decider.Reads(name) {
		return p.countsFromOne()
	}
	limit := inclusiveLimit(loop, name)
	return p.countsFromOne() || limit != nil && loop.Function().Find(func(n *source.Node) bool {
		switch {
		case !n.Is(source.Index):
			return false
		case n.Start >= loop.End: // later code reads what that round has stored
			return root(n) == root(p.Node) && n.Kids[1].Reads(limit.String()) && !n.Stored()
		}
		// Another array that the loop fills was given room for it.
		d := n.Lookup(root(n))
		return loop.Covers(n.Range) && n.Stored() && n.Kids[1].Reads(name) && d != nil && d.Length() != nil &&
			!d.HasWord("char") && d.Length().Reads(plus(operand(limit, "+"), 1))
	}) != nil
}

// inclusiveLimit returns the n of a for loop that runs while `counter <= n`, or nil.
func inclusiveLimit(loop *source.Node, counter string) *source.Node {
	if test := loop.Condition().Bare(); loop.Is(source.For) && test.Is(source.Binary, "<=") && test.Kids[0].Reads(counter) {
		return test.Kids[1].Bare()
	}
	return nil
}

// filledByLoop reports whether an earlier loop stores the very element that the access is of.
func (p *Problem) filledByLoop() bool {
	return p.Node.Function().Find(func(n *source.Node) bool {
		loop := n.Enclosing((*source.Node).IsLoop)
		return n.Is(source.Index) && n.Stored() && loop != nil && loop.End <= p.Node.Start && root(n) == root(p.Node) &&
			inclusiveLimit(loop, n.Kids[1].Bare().String()).Reads(p.Decider.Bare().String())
	}) != nil
}

// countsFromOne reports whether the loop numbers the elements from 1, and so needs its last round too.
func (p *Problem) countsFromOne() bool {
	loop, start, name := p.counter()
	if loop == nil || !start.Reads("1") || !p.Decider.Reads(name) || p.Below {
		return false
	}
	return loop.Function().Find(func(n *source.Node) bool {
		first := n.Is(source.Index) && (n.Kids[1].Reads("0") || n.Kids[1].Reads(name+"-1")) || n.Is(source.Prefix, "*")
		return first && root(n) == root(p.Node)
	}) == nil
}

// correctStart starts a loop one further in, where its first round is outside.
func correctStart(p *Problem) []Fix {
	loop, start, name := p.counter()
	if loop == nil || !p.has(evidence.FirstIteration) || !p.ByOne || p.Verdict == verdict.Unchecked {
		return nil
	}
	step := int64(-1)
	if p.Below {
		step = 1
	}
	towards := map[int64][]string{-1: {"--", "-="}, 1: {"++", "+="}}[step]
	if loop.Find(func(n *source.Node) bool { return slices.Contains(towards, n.Op) && n.Target() == name }) == nil {
		return nil // its later rounds go further out
	}
	stem, k := splitConstant(start.Bare())
	text := plus(operand(stem, "+"), k+step)
	// The first round may be of use to the rest of the body, and `i > 0` wants `a[i - 1]`.
	_, shift := splitConstant(p.Decider.Bare())
	reads, writes := p.alongside(loop)
	busy := shift != 0 && (reads || writes || loop.Body().Is(source.Block) && len(loop.Body().Kids) > 1)
	if step < 0 && shift == 0 && p.Operand.Unsigned && !start.IsConstant() {
		return nil // it would wrap at 0
	}
	// A first round that moves an element up needs room that a count of those in use does not promise.
	busy = busy || p.byContract() && p.Write && p.Node.Statement().Find(func(n *source.Node) bool { return isElement(n) && n.Loaded() }) != nil
	return doubtIf(busy || step < 0 && shift == 0 && loop.Kids[1].Reads(name+">0"), one("Start "+quote(name)+" at "+quote(text), replace(start, text)))
}

// countDown mends `for (size_t i = n - 1; i >= 0; i--)`, which never ends.
func countDown(p *Problem) []Fix {
	loop, start, name := p.counter()
	if loop == nil || !p.Operand.Unsigned || !p.shown() {
		return nil
	}
	test, step := loop.Kids[1], loop.Kids[2]
	if !test.Reads(name+">=0") || !step.IsStep() || step.Op != "--" || step.Target() != name {
		return nil
	}
	stem, k := splitConstant(start.Bare())
	// Where it starts at the length, that is one too high as well.
	if start.Reads(p.Operand.End) || p.count(start).text != "" && start.Reads(p.count(start).text) {
		k--
	}
	return one("Count down with "+quote(name+"-- > 0"), replace(start, plus(operand(stem, "+"), k+1)),
		Edit{source.Range{Start: test.Start, End: step.End}, name + "-- > 0;"})
}

// shorterLoop leaves room for the terminator that is stored after a loop has filled the array.
func shorterLoop(p *Problem) []Fix {
	statement := p.Node.Statement()
	if p.Callee != "" || p.Decider == nil || p.Below || !p.ByOne || !p.writesString() || !statement.Parent.Is(source.Block) {
		return nil
	}
	i := slices.Index(statement.Parent.Kids, statement)
	if i == 0 || !statement.Parent.Kids[i-1].IsLoop() {
		return nil
	}
	loop := statement.Parent.Kids[i-1]
	test := loop.Condition().Find(func(n *source.Node) bool {
		holds, known := n.TruthAt(loop.Body())
		return n.Is(source.Binary, "<") && holds && known && n.Kids[0].Reads(p.Decider.Bare().String()) &&
			(n.Kids[1].IsConstant() || n.Kids[1].Reads(p.Operand.End))
	})
	if test == nil {
		return nil
	}
	limit := plus(operand(test.Kids[1], "+"), -1)
	// A limit that is not constant may be 0, and wrap.
	return doubtIf(!test.Kids[1].IsConstant() || p.folds(loop), one("End the loop at "+quote(limit)+", to leave room for the terminator", replace(test.Kids[1], limit)))
}
