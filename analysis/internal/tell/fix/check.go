package fix

import (
	"slices"
	"strconv"
	"strings"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/source"
)

// checkable reports whether a test of the operand against its limits can come out both ways, and is right on every run.
func (p *Problem) checkable() bool {
	return p.Verdict != verdict.OutOfBounds && !p.Remedy.NeverFits && !p.Remedy.LimitsOnlyOnSomeRuns
}

// addCheck tests the sides that are open just before the access.
func addCheck(p *Problem) []Fix {
	// Nor can a string that may have no end be measured.
	if !p.checkable() || p.Unterminated() || correctAppend(p) != nil || p.readsAtCount() {
		return nil
	}
	s, repeatable := p.subject()
	if p.Decider != nil && !repeatable {
		return p.checkOnce()
	}
	c := p.missing(s, p.Node)
	switch {
	case p.Decider == nil:
		s, c = p.cursor()
	case s.node.IsConstant():
		c = p.longEnough(s)
	}
	if len(c) == 0 {
		return nil
	}
	fixes := p.placeCheck(s, append(p.otherSubscripts(), c...))
	for i := range fixes {
		fixes[i].Edits = append(fixes[i].Edits, p.headersFor(c)...)
	}
	return fixes
}

// readsAtCount reports whether it reads at the count of the elements in use, as `a[n--]` does.
// That is wrong for any count, so a test of the capacity would only hide it.
func (p *Problem) readsAtCount() bool {
	if p.Write || p.Decider == nil {
		return false
	}
	pops := p.Decider.Bare().Is(source.Postfix, "--")
	return slices.ContainsFunc(p.Claims, func(c contract.Claim) bool {
		return c.Form == contract.Limited && (c.InUse || pops) && strings.Contains(p.Node.File.Words(p.Decider.Range), c.Name)
	})
}

// headersFor returns the edits that declare the functions which a condition calls.
func (p *Problem) headersFor(c condition) []Edit {
	text := source.New([]byte(c.spell(true)))
	for i := range text.Tokens() {
		if text.Spell(i) == "strlen" {
			return include(p.Node, "string.h")
		}
	}
	return nil
}

// placeCheck puts the check where it runs exactly when the access would.
func (p *Problem) placeCheck(s subject, c condition) []Fix {
	part := p.part()
	if changes(part, s.node.Variables(), part.Start, p.Node.Start) || !visibleAt(s.node, part) {
		return nil
	}
	switch parent := part.Parent; {
	case part.IsStatement() && len(p.Claims) > 0:
		// The end of a caller's data is no failure where the code only asks what comes next.
		return append(p.checkMatch(c), p.checkStatement(part, s, c)...)
	case part.IsStatement():
		if fixes := p.checkStatement(part, s, c); fixes != nil {
			return fixes
		}
		return p.checkMatch(c)
	case parent.Is(source.Binary) || parent.Is(source.Choice) || parent.Condition() == part:
		return p.joinCheck(part, c)
	}
	return nil
}

// part returns the largest piece of code around the access that never runs
// without it: a statement, or an expression that no statement can be put before.
func (p *Problem) part() *source.Node {
	n := p.Node
	for ; !n.IsStatement(); n = n.Parent {
		parent := n.Parent
		first := parent.Kids[0] == n
		if !first && (parent.Is(source.Binary, "&&", "||") || parent.Is(source.Choice)) ||
			parent.IsLoop() && (!first || parent.Form == source.While) ||
			parent.Is(source.If) && parent.Parent.Is(source.If) && parent.Parent.Kids[1] != parent {
			return n
		}
	}
	if n.Parent.Is(source.For) && n.Parent.Kids[0] == n {
		return n.Parent
	}
	return n
}

// checkStatement leaves before a statement if the condition fails, or skips the statement.
func (p *Problem) checkStatement(statement *source.Node, s subject, c condition) (fixes []Fix) {
	if hasDirective(statement) && !statement.Parent.Is(source.Block) || resetsAfter(statement, s.node) || p.leavesOpen() && p.Remedy.Returns.Void {
		return nil
	}
	l := layoutOf(statement)
	outs := p.waysOut(statement, s.node)
	for _, out := range outs {
		out.doubtful = out.doubtful || p.leavesOpen()
		edits := append(l.before(l.conditional(c.spell(false), out.statements...)), out.headers...)
		fixes = append(fixes, Fix{"Add a check: " + quote(out.jump()) + " if " + quote(c.spell(false)), edits, out.doubtful || p.needed()})
	}
	if p.canSkip(statement) {
		skip := Fix{"Run the statement only if " + quote(c.spell(true)), l.under(c.spell(true)), !p.mayDrop()}
		if p.trims() || len(outs) > 0 && outs[0].awkward {
			return slices.Insert(fixes, 0, skip)
		}
		fixes = append(fixes, skip)
	}
	return fixes
}

// isSet reports whether a name is no local variable, or was given a value on every way to a statement.
func isSet(statement *source.Node, name string) bool {
	d := statement.Lookup(name)
	return d == nil || d.IsParameter() || d.Op == "=" || d.HasWord("static", "extern") || len(d.Kids) > 0 ||
		statement.Function().Find(func(n *source.Node) bool {
			return d.End <= n.Start && n.End <= statement.Start && changed(n) == name && n.Statement().Parent.Is(source.Block) &&
				n.Statement().Parent.Covers(statement.Range)
		}) != nil
}

// typeName returns a type that holds the operand.
func (p *Problem) typeName() string {
	switch o := p.Operand; {
	case o.Bits > 16 && o.Bits <= 32 && p.Remedy.PointerBytes < 4:
		return map[bool]string{true: "unsigned long", false: "long"}[o.Unsigned]
	case o.Bits <= 32:
		return map[bool]string{true: "unsigned", false: "int"}[o.Unsigned]
	case o.Unsigned:
		return "unsigned long long"
	}
	return "long long"
}

// checkOnce moves an operand with a side effect into a variable, and checks that.
func (p *Problem) checkOnce() []Fix {
	statement := p.part()
	alone := statement.Find(func(n *source.Node) bool {
		effect := n.Is(source.Assign) || n.IsStep() || n.Is(source.Call)
		return effect && !n.Covers(p.Decider.Range) && !p.Decider.Covers(n.Range) && n.Statement() == statement
	}) == nil
	inMacro := p.Decider.Enclosing(func(n *source.Node) bool { return n != p.Decider && n.File.IsMacro(n.Callee()) }) != nil
	if !statement.IsStatement() || !alone || inMacro || p.Operand.Length || hasDirective(statement) ||
		!visibleAt(p.Decider, statement) || statement.Parent.Is(source.Labelled) {
		return nil
	}
	stem := "idx"
	if p.Operand.Arg >= 0 && !p.inCallee() {
		stem = "length"
	}
	name := freshName(statement, stem)
	c := p.missing(subject{text: name}, p.Node)
	outs := p.waysOut(statement, p.Decider)
	if len(c) == 0 || len(outs) == 0 {
		return nil
	}
	l, out := layoutOf(statement), outs[0]
	edits := l.before(p.typeName()+" "+name+" = "+operand(p.Decider, "=")+";", l.conditional(c.spell(false), out.statements...))
	return doubtIf(out.doubtful || p.needed(), one("Keep "+quote(p.Decider.String())+" in a variable and check it",
		slices.Concat(edits, []Edit{replace(p.Decider, name)}, out.headers, p.headersFor(c))...))
}

// freshName returns a name that the function around n does not use.
func freshName(n *source.Node, stem string) string {
	name := stem
	for i := 2; n.File.IsMacro(name) || n.Function().Find(func(m *source.Node) bool { return m.Name == name }) != nil; i++ {
		name = stem + strconv.Itoa(i)
	}
	return name
}

func quote(code string) string { return "'" + code + "'" }
