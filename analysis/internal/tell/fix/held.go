package fix

import (
	"regexp"
	"slices"
	"strings"

	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/source"
)

// This file tells what is held at a statement, and would leak if a jump left from there.

var (
	freeingWord   = anyWord(`[a-z]?(free|close)|free\w+|closedir|munmap`)
	disposingWord = anyWord(`destroy|delete|release|dispose|unref|decref|deinit|cleanup|fini|put|end`)
	creatingWord  = anyWord(`\w*alloc|\w*dup|\w*open|opendir|new|create|socket|mmap`)
	unlockingWord = anyWord(`\w*unlock|sei|interrupts`)
	lockingWord   = anyWord(`(try|rd|wr|spin|timed)?lock|flockfile|cli|acquire|take|wait|pend|enter|disable|save|no`)
	leavingWord   = anyWord(`release|give|post|leave|exit|enable|restore`)
	lockWord      = anyWord(`lock|mutex|sem|semaphore|critical|irqs?|interrupts?`)
	plainBlock    = regexp.MustCompile(`^(malloc|calloc|strn?dup)$`)
)

// invoked returns the name of a call, or of a macro that is a statement by itself; else "".
func invoked(n *source.Node) string {
	if n.Is(source.Ident) && n.Parent.Is(source.Simple) {
		return n.Name
	}
	return n.Callee()
}

func unlocks(n *source.Node) bool {
	name := invoked(n)
	return unlockingWord(name) && !lockingWord(name) || leavingWord(name) && lockWord(name)
}

func locks(n *source.Node) bool { return lockingWord(invoked(n)) && !unlocks(n) }

// handle returns what a call acts on, without a cast or an &; or nil.
func handle(call *source.Node) *source.Node {
	n := call.Argument(0).Uncast()
	if n.Is(source.Prefix, "&") {
		return n.Kids[0].Bare()
	}
	return n
}

// sameLock reports whether two calls may act on one lock.
func sameLock(a, b *source.Node) bool {
	return handle(a) == nil || handle(b) == nil || handle(a).Reads(handle(b).String())
}

// isOwn reports whether n is a variable that goes away with the function, or a member of one.
func isOwn(n *source.Node) bool {
	for n.Is(source.Member) || n.Is(source.Index) {
		n = n.Kids[0].Bare()
	}
	if !n.Is(source.Ident) {
		return false
	}
	d := n.Lookup(n.Name)
	return d != nil && !d.IsParameter() && !d.HasWord("static", "extern")
}

// frees reports whether a call releases memory or a handle. A vaguer name counts
// only on a variable of the function's own, since it may be the very work that is to be left undone.
func frees(n *source.Node) bool {
	name := n.Callee()
	return handle(n) != nil && (freeingWord(name) || disposingWord(name) && len(n.Kids) == 2 && isOwn(handle(n)))
}

// inOtherExit reports whether n is in a branch that jumps away, and does not hold a statement.
func inOtherExit(n, statement *source.Node) bool {
	return n.Enclosing(func(m *source.Node) bool {
		return m.Parent.Is(source.If) && m.IsStatement() && !m.Covers(statement.Range) && m.Leaves() && m.Find(func(j *source.Node) bool {
			return j.Is(source.Jump, "break", "continue")
		}) == nil
	}) != nil
}

// takenAfter reports whether the lock that a call gives back is not held at a statement, but taken later.
func takenAfter(unlock, statement *source.Node) bool {
	held, known := false, false
	for n := range statement.Function().All() {
		switch {
		case !locks(n) && !unlocks(n) || !sameLock(n, unlock) || n.Start >= unlock.Start || inOtherExit(n, statement) && !n.Covers(unlock.Range):
		case n.End <= statement.Start:
			held, known = locks(n), true
		case !known:
			return locks(n)
		}
	}
	// With no sign of it in the function, the caller holds a lock; but interrupts may be off for good reason.
	return known && !held || !known && !strings.Contains(strings.ToLower(invoked(unlock)), "unlock")
}

// isDue reports whether a later call releases something that is held at a statement.
func isDue(call, statement *source.Node) bool {
	if unlocks(call) {
		return !takenAfter(call, statement)
	}
	if !frees(call) {
		return false
	}
	function, h := statement.Function(), handle(call)
	// What outlives the function and is replaced after its release stays in use if neither happens.
	if !isOwn(h) && changes(function, []string{h.String()}, call.End, function.End) {
		return false
	}
	return visibleAt(h, statement) && !slices.ContainsFunc(h.Variables(), func(name string) bool { return !isSet(statement, name) && !isFilled(statement, name) })
}

// isFilled reports whether some code before a statement may have given a variable a value.
func isFilled(statement *source.Node, name string) bool {
	return statement.Function().Find(func(n *source.Node) bool {
		passed := n.Is(source.Ident) && n.Name == name && n.Parent.Callee() == "va_start"
		return n.End <= statement.Start && (changed(n) == name || passed)
	}) != nil
}

// canRepeat reports whether a release means the same just before a statement as where it stands.
func canRepeat(release, call, statement *source.Node) bool {
	names := release.Variables()
	byAddress := call.Argument(0).Uncast().Is(source.Prefix, "&")
	unset := func(name string) bool { return !isSet(statement, name) && call.Callee() != "va_end" && !unlocks(call) }
	return visibleAt(release, statement) && (!release.IsStatement() || !hasDirective(release)) && !underDirective(release, statement) && !slices.ContainsFunc(names, unset) &&
		statement.Function().Find(func(n *source.Node) bool {
			return statement.Start <= n.Start && n.End <= release.Start && slices.Contains(names, changed(n)) && (!byAddress || n.Target() != "")
		}) == nil
}

// underDirective reports whether n may be left out by a conditional that does not leave out an earlier statement.
func underDirective(n, statement *source.Node) bool {
	return slices.ContainsFunc(n.File.Directives(), func(d source.Directive) bool {
		opens := strings.HasPrefix(d.Name, "if") || strings.HasPrefix(d.Name, "el")
		if opens && strings.HasPrefix(d.Name, "if") {
			d.Depth++
		}
		return opens && statement.Start < d.Start && d.Start < n.Start && stillOpen(n.File, d, n.Start)
	})
}

// releaseIn returns the call if a statement is nothing but a release, perhaps under a test of its handle.
func releaseIn(s *source.Node) *source.Node {
	if s.Is(source.If) && len(s.Kids) == 2 && !s.Kids[0].HasEffect() {
		inner := s.Kids[1]
		if inner.Is(source.Block) && len(inner.Kids) == 1 {
			inner = inner.Kids[0]
		}
		if call := releaseIn(inner); call != nil && handle(call) != nil && slices.Contains(s.Kids[0].Variables(), handle(call).String()) {
			return call
		}
	}
	if call := s.Last().Uncast(); s.Is(source.Simple) && call != nil && (unlocks(call) || frees(call)) {
		return call
	}
	return nil
}

// testedRelease returns the release whose result a statement tests or stores before it does anything else, or nil.
func testedRelease(s *source.Node) *source.Node {
	if !s.Is(source.If) && !s.Is(source.Simple) || len(s.Kids) == 0 {
		return nil
	}
	for n := s.Kids[0].Bare(); ; n = n.Bare() {
		switch {
		case n.Is(source.Assign, "="):
			n = n.Kids[1]
		case n.IsComparison() || n.Is(source.Prefix, "!"):
			n = n.Kids[0]
		case frees(n) && isOwn(handle(n)):
			return n
		default:
			return nil
		}
	}
}

// following returns the statements up to an offset that run after a statement if no branch steps in.
func following(statement *source.Node, end int) (list []*source.Node) {
	jumping := false // out of the nearest loop or switch
	for n := range statement.Up() {
		if jumping = jumping && !n.IsLoop() && !n.Is(source.Switch); jumping || !n.Parent.Is(source.Block) {
			continue
		}
		for _, later := range statementsFrom(n) {
			for later.Is(source.Labelled) {
				later = later.Kids[0]
			}
			switch {
			case later.End > end || later.Is(source.Jump, "return", "goto"):
				return list
			case later.Start >= n.End:
				list = append(list, later)
			}
			if jumping = later.Is(source.Jump); jumping {
				break
			}
		}
	}
	return list
}

// releases returns the statements that give back what is held at a statement, for a
// jump from there to the end of a region. It returns false if it cannot give back all.
func releases(statement *source.Node, region source.Range) (out exit, clean bool) {
	function := statement.Function()
	var repeated []*source.Node
	// The code at a label that the jump goes to does its own share.
	if region.End < function.End && region.Start == function.Start {
		for n := range function.All() {
			if n.Start >= region.End && (unlocks(n) || frees(n)) {
				repeated = append(repeated, n)
			}
		}
	}
	covered := func(call *source.Node) bool {
		return slices.ContainsFunc(repeated, func(r *source.Node) bool {
			return r.Reads(call.String()) || frees(r) && frees(call) && handle(r).Reads(handle(call).String())
		})
	}
	for _, later := range following(statement, region.End) {
		release, call, end := later, releaseIn(later), ""
		if call == nil {
			call = testedRelease(later)
			release, end = call, ";"
		}
		if call != nil && isDue(call, statement) && canRepeat(release, call, statement) && !covered(call) {
			repeated, out.statements = append(repeated, call), append(out.statements, release.String()+end)
		}
	}
	if function.Name == "main" && region.Start == function.Start {
		return out, true
	}
	out.doubtful = strands(statement, region)
	for n := range function.All() {
		switch {
		case !region.Covers(n.Range):
		case n.Start >= statement.Start:
			if (unlocks(n) || frees(n) && isOwn(handle(n))) && isDue(n, statement) && !covered(n) && !isEmptyAt(handle(n), statement) {
				return exit{}, false
			}
		case n.End <= statement.Start && isHandedOn(n, statement, region) &&
			!slices.ContainsFunc(repeated, func(r *source.Node) bool { return handle(r).Reads(n.Target()) }):
			if !isPlainBlock(n, statement) {
				return exit{}, false
			}
			if free := "free(" + n.Target() + ");"; !slices.Contains(out.statements, free) {
				out.statements, out.headers = append(out.statements, free), include(statement, "stdlib.h")
			}
		}
	}
	return out, true
}

// isEmptyAt reports whether a variable has had nothing but constants before a statement, and so holds nothing.
func isEmptyAt(variable, statement *source.Node) bool {
	if !variable.Is(source.Ident) || !isOwn(variable) {
		return false
	}
	end := reach(statement, variable.Lookup(variable.Name))
	return statement.Function().Find(func(n *source.Node) bool {
		return n.End <= end && changed(n) == variable.Name && (n.Op != "=" || !n.Last().IsConstant())
	}) == nil
}

// isHandedOn reports whether n stores something new in a variable of a region that
// is still its only owner at a statement, and that later code returns or passes on.
func isHandedOn(n, statement *source.Node, region source.Range) bool {
	if n.Op != "=" || !creatingWord(n.Last().Uncast().Callee()) || inOtherExit(n, statement) {
		return false
	}
	d := statement.Lookup(n.Target())
	if d == nil || d.IsParameter() || d.HasWord("static") || !region.Covers(d.Range) {
		return false
	}
	later := false
	for _, use := range uses(d) {
		stored := use.Parent.Op == "=" && use.Parent.Last() == use
		switch {
		case use.Start < n.End:
		case use.Start >= statement.Start:
			later = later || stored || use.Parent.Is(source.Jump) || isPassedOn(use)
		case (stored && use.Parent.Is(source.Assign) && !isOwn(use.Parent.Kids[0].Bare()) || frees(use.Parent)) && !inOtherExit(use, statement):
			return false
		}
	}
	return later
}

// uses returns the mentions of a local variable, each with the casts and parentheses around it.
func uses(d *source.Node) (list []*source.Node) {
	for n := range d.Function().All() {
		if n.Is(source.Ident) && n.Name == d.Name && n.Lookup(n.Name) == d {
			for n.Parent.Is(source.Cast) || n.Parent.Is(source.Paren) {
				n = n.Parent
			}
			list = append(list, n)
		}
	}
	return list
}

// isPassedOn reports whether n is an argument of a function that may keep it.
func isPassedOn(n *source.Node) bool {
	return n.Parent.Is(source.Call) && libc.Lookup(n.Parent.Callee()) == nil
}

// isPlainBlock reports whether free is all that it takes to undo the allocation n before a statement.
func isPlainBlock(n, statement *source.Node) bool {
	d := statement.Lookup(n.Target())
	return plainBlock.MatchString(n.Last().Uncast().Callee()) && isSet(statement, d.Name) && !slices.ContainsFunc(uses(d), func(use *source.Node) bool {
		if use.Start >= reach(statement, n) || use.Start >= n.Start && use.End <= n.End || inOtherExit(use, statement) {
			return false
		}
		part := use.Parent.Outer().Parent
		ownsMore := part.Is(source.Assign) && use.Parent.Stored() && creatingWord(part.Kids[1].Uncast().Callee())
		return isPassedOn(use) || use.Stored() || use.Parent.Op == "=" || use.Parent.Is(source.Prefix, "&") || ownsMore
	})
}
