package fix

import (
	"slices"
	"strings"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/source"
)

// exit is a way to keep a statement from running.
type exit struct {
	statements []string // the last one jumps
	headers    []Edit
	awkward    bool // skipping just the statement, if that can be done, suits the place better
	doubtful   bool
}

func (e exit) jump() string { return strings.TrimSuffix(e.statements[len(e.statements)-1], ";") }

// waysOut returns the ways to leave before a statement when the value of tested is out of range, the best first.
func (p *Problem) waysOut(statement, tested *source.Node) []exit {
	loop := statement.Parent.Enclosing((*source.Node).IsLoop)
	if loop == nil {
		return p.leaveFunction(statement)
	}
	if value, constant := loop.Condition().Integer(); constant && value == 0 {
		return p.leaveFunction(statement)
	}
	var outs []exit
	fresh := variesFreely(loop, tested) || p.has(evidence.FirstIteration)
	inSwitch := statement.Parent.Enclosing(func(n *source.Node) bool { return n.Is(source.Switch) || n.Is(source.MacroBlock) || n == loop }) != loop
	cleanup, clean := releases(statement, loop.Body().Range)
	switch {
	case p.folds(loop) || !clean:
	case fresh && canContinue(loop, statement) && !p.dropsData():
		cleanup.statements, cleanup.awkward = append(cleanup.statements, "continue;"), cleanup.statements != nil
		return []exit{cleanup}
	case !inSwitch:
		cleanup.statements, cleanup.awkward, cleanup.doubtful = append(cleanup.statements, "break;"), fresh, cleanup.doubtful || p.cutsShort(loop) || isEndless(loop) || p.dropsData()
		if outs = []exit{cleanup}; !cleanup.doubtful {
			return outs
		}
	}
	if p.everyRun() {
		return outs // the function would never get past the loop
	}
	for _, out := range p.leaveFunction(statement) {
		out.awkward = out.awkward || inSwitch || fresh
		outs = slices.Insert(outs, 0, out)
	}
	return outs
}

// variesFreely reports whether a later round of the loop may bring tested back
// into range: it neither stays as it is nor only counts on.
func variesFreely(loop, tested *source.Node) bool {
	names := tested.Variables()
	start := loop.Start
	if loop.Is(source.For) {
		start = loop.Kids[0].End
	}
	loaded := tested.Find(func(n *source.Node) bool { return n.Is(source.Index) || n.Is(source.Prefix, "*") || n.Is(source.Call) })
	return loaded != nil || loop.Find(func(n *source.Node) bool {
		counts := n.IsStep() || n.Is(source.Assign, "+=", "-=")
		declared := n.Is(source.Declarator) && slices.Contains(names, n.Name)
		return n.Start >= start && (declared || !counts && slices.Contains(names, changed(n)))
	}) != nil
}

// resetsAfter reports whether tested is carried from round to round, and the code that follows a statement in its round sets it back.
// A jump over that would leave it out of range for good, and lose what was collected.
func resetsAfter(statement, tested *source.Node) bool {
	loop, names := statement.Parent.Enclosing((*source.Node).IsLoop), tested.Variables()
	sets := func(n *source.Node) bool { return n.Op == "=" && slices.Contains(names, changed(n)) }
	if loop == nil || loop.Find(func(n *source.Node) bool {
		return sets(n) && n.End <= statement.Start && !(loop.Is(source.For) && loop.Kids[0].Covers(n.Range))
	}) != nil {
		return false
	}
	resets := func(n *source.Node) bool {
		return sets(n) && !slices.Contains(n.Last().Variables(), changed(n))
	}
	for n := statement; n != loop; n = n.Parent {
		if slices.ContainsFunc(statementsFrom(n)[1:], func(later *source.Node) bool { return later.Is(source.Simple) && later.Find(resets) != nil }) {
			return true
		}
	}
	return false
}

// canContinue reports whether the loop still advances if the rest of a round is skipped.
func canContinue(loop, statement *source.Node) bool {
	body := loop.Body()
	if changes(body, loop.Condition().Variables(), statement.Start, body.End) {
		return false
	}
	if loop.Is(source.For) && !loop.Kids[2].Is(source.Missing) || loop.Condition().HasEffect() {
		return true
	}
	return body.Find(func(n *source.Node) bool { return n.IsStep() && n.Start >= statement.Start }) == nil &&
		body.Find(func(n *source.Node) bool { return n.End <= statement.Start && !n.IsStatement() && n.HasEffect() }) != nil
}

// isEndless reports whether a statement is a loop that is not meant to end.
func isEndless(loop *source.Node) bool {
	if !loop.IsLoop() || !loop.Condition().Is(source.Missing) && !isTrue(loop.Condition().Bare().String()) {
		return false
	}
	return loop.Find(func(n *source.Node) bool {
		target := n.Enclosing(func(m *source.Node) bool { return m.IsLoop() || m.Is(source.Switch) })
		return n.Is(source.Jump, "return", "goto") || n.Is(source.Jump, "break") && target == loop
	}) == nil
}

var noReturnWord = anyWord(`noret(urn)?|return|dead`)

// neverReturns reports whether the callers of a function count on it not to come back.
func neverReturns(function *source.Node) bool {
	last := function.Body().Last()
	returns := function.Find(func(n *source.Node) bool { return n.Is(source.Jump, "return") }) != nil
	return !returns && (noReturnWord(function.Type) || isEndless(last) || function.Name != "main" && last.Leaves())
}

// leaveFunction returns the way to fail before a statement, if there is one.
func (p *Problem) leaveFunction(statement *source.Node) []exit {
	function := statement.Function()
	fail, canFail := p.failure()
	silent := canFail && fail.value == "" && p.dropsChecksum(statement)
	if out, ok := p.viaCleanupLabel(statement, fail); ok {
		out.doubtful = out.doubtful || silent
		return []exit{out}
	}
	out, clean := releases(statement, function.Range)
	if !canFail || !clean || neverReturns(function) {
		return nil
	}
	out.awkward, out.doubtful = out.statements != nil, out.doubtful || fail.guess || silent
	if setting := errnoBefore(function, fail.value); setting != "" {
		out.statements = append(out.statements, setting)
	}
	out.statements = append(out.statements, strings.TrimSpace("return "+fail.value)+";")
	if fail.value == "NULL" && out.headers == nil && function.Find(func(n *source.Node) bool { return n.Name == "NULL" }) == nil {
		out.headers = includeStddef(statement)
	}
	return []exit{out}
}

// errnoBefore returns the statement that sets errno for a bad value, if the function sets it when it returns a failure.
func errnoBefore(function *source.Node, failure string) string {
	if function.Find(func(n *source.Node) bool {
		return n.Is(source.Simple) && n.Last().Target() == "errno" && n.Parent.Last().Is(source.Jump, "return") && n.Parent.Last().Last().Reads(failure)
	}) == nil {
		return ""
	}
	return "errno = EINVAL;"
}

var cleanupWord = anyWord(`err\w*|fail\w*|bad|out|done|end|exit|clean\w*|bail\w*|unlock|free|close|finish|finally|leave|ret\w*|abort|oom|quit`)

// viaCleanupLabel leaves as the function's nearest failure does, if that goes to a label further down.
func (p *Problem) viaCleanupLabel(statement *source.Node, fail failure) (exit, bool) {
	function := statement.Function()
	var label *source.Node
	for n := range function.All() {
		if !n.Is(source.Jump, "goto") || !cleanupWord(n.Name) || label != nil && n.Start > statement.Start {
			continue
		}
		target := function.Find(func(m *source.Node) bool { return m.Is(source.Labelled) && m.Name == n.Name })
		if target != nil && target.Start >= statement.End && target.Parent == function.Body() {
			label = target
		}
	}
	if label == nil {
		return exit{}, false
	}
	out, clean := releases(statement, source.Range{Start: function.Start, End: label.Start})
	status, fails := p.statusAt(label, statement, fail)
	if status != "" {
		out.statements, out.doubtful = slices.Insert(out.statements, 0, status+" = "+fail.value+";"), out.doubtful || fail.guess
	}
	out.statements = append(out.statements, "goto "+label.Name+";")
	unlocksTooEarly := function.Find(func(n *source.Node) bool { return n.Start >= label.Start && unlocks(n) && takenAfter(n, statement) }) != nil
	return out, clean && fails && !unlocksTooEarly && canJump(statement, label, []string{status})
}

// statusAt reports whether a jump from a statement to a label makes the function fail,
// and returns the variable that must be set for that, if any.
func (p *Problem) statusAt(label, statement *source.Node, fail failure) (variable string, fails bool) {
	if p.Remedy.Returns.Void {
		return "", true
	}
	function := statement.Function()
	last := function.Find(func(n *source.Node) bool {
		return n.Start >= label.Start && n.Is(source.Jump, "return") && len(n.Kids) > 0
	})
	if last == nil {
		return "", false
	}
	value := last.Kids[0].Bare()
	if !value.Is(source.Ident) || value.Lookup(value.Name) == nil {
		return "", p.isFailure(value)
	}
	end := reach(statement, value.Lookup(value.Name))
	settings := slices.DeleteFunc(slices.Collect(function.All()), func(n *source.Node) bool {
		return n.End > end || changed(n) != value.Name || inOtherExit(n, statement)
	})
	if isSet(statement, value.Name) && len(settings) > 0 &&
		!slices.ContainsFunc(settings, func(n *source.Node) bool { return n.Op != "=" || !p.isFailure(n.Last()) }) {
		return "", true
	}
	// A pointer that is overwritten may be the last one to its block.
	return value.Name, fail.value != "" && p.Remedy.Returns.Kind != ir.CPointer && visibleAt(value, statement)
}

// isFailure reports whether a value that the function returns says that it failed.
func (p *Problem) isFailure(value *source.Node) bool {
	fail, ok := p.failure()
	text := value.Bare().String()
	return isFixed(value) && (namesError(text) && !retryWord(text) || ok && (text == fail.value || text == "0" && fail.value == "NULL"))
}

// rejects reports whether the arm of an if gives up, so that a bad value can be sent there.
func (p *Problem) rejects(arm *source.Node) bool {
	if !arm.Leaves() {
		return false
	}
	for arm.Is(source.Block) {
		arm = arm.Last()
	}
	switch {
	case arm.Is(source.Jump, "return"):
		return len(arm.Kids) == 0 || p.isFailure(arm.Kids[0])
	case arm.Is(source.Jump, "goto"):
		return errorWord(arm.Name) || cleanupWord(arm.Name) && (p.Remedy.Returns.Void || p.setsFailure(arm))
	case arm.Is(source.Jump):
		return p.loop() == nil || !p.folds(p.loop())
	}
	return !arm.Last().Argument(0).Reads("0") && !arm.Last().Argument(0).Reads("EXIT_SUCCESS")
}

// setsFailure reports whether the statement before a goto stores a failure.
func (p *Problem) setsFailure(jump *source.Node) bool {
	i := slices.Index(jump.Parent.Kids, jump)
	if !jump.Parent.Is(source.Block) || i == 0 {
		return false
	}
	store := jump.Parent.Kids[i-1].Last()
	return store.Is(source.Assign, "=") && p.isFailure(store.Kids[1])
}

// canJump reports whether a goto before a statement leaves no variable unset that
// the code at the label needs, and enters the scope of no variable-length array.
func canJump(statement, label *source.Node, assigned []string) bool {
	return label.Parent.Find(func(n *source.Node) bool {
		if length := n.Length(); length != nil && n.Parent.Parent == label.Parent && n.Start >= statement.Start && n.End <= label.Start {
			return !length.IsConstant()
		}
		if !n.Is(source.Ident) || n.Start < label.Start || slices.Contains(assigned, n.Name) {
			return false
		}
		d := n.Lookup(n.Name)
		return d != nil && d.Start < label.Start && (d.Start >= statement.Start || !isSet(statement, n.Name))
	}) == nil
}
