package report

import (
	"path/filepath"
	"slices"
	"strconv"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/source"
	"fencepost/analysis/internal/tell/diag"
)

// Inspector tells what is known at a point of a function.
type Inspector interface {
	Value(v *ir.Value, declared *ir.CType, at *ir.Block, next *ir.Value) proof.Description
	Grounds(site proof.Site) proof.Grounds
}

// Body is a function's instructions, and what is known of them.
type Body struct {
	IR        *ir.Func
	Inspector Inspector
}

// viewer answers questions about one function in one file.
type viewer struct {
	*Reporter
	Body
	fn   *Function
	file string
	text *source.File
}

// Hover says what is known of the expression at a position in the function,
// or returns nil if there is nothing to say.
func (r *Reporter) Hover(fn *Function, body Body, file string, line, column int) *diag.Hover {
	v := viewer{r, body, fn, file, r.program.Source(file)}
	if v.text == nil {
		return nil
	}
	offset := v.text.Offset(line, column)
	n := v.text.NodeAt(offset)
	if _, onToken := v.text.TokenAt(offset); n == nil || !onToken || n.IsStatement() {
		return nil
	}
	shown := n.Range
	var paragraphs []phrase
	switch {
	case n.Is(source.Definition) || n.Is(source.Declarator):
		if shown = n.AnchorRange(); !shown.Contains(offset) {
			return nil
		}
		paragraphs = v.declared(n)
	case n.Parent.Is(source.Call) && n.Parent.Kids[0] == n && v.valueOf(n) == nil:
		paragraphs = v.call(n.Parent)
	default:
		paragraphs = v.expression(n)
	}
	hover := &diag.Hover{Span: spanOf(v.text, shown)}
	for _, p := range paragraphs {
		repeated := slices.ContainsFunc(hover.Paragraphs, func(q []diag.Text) bool { return slices.Equal(p, q) })
		if len(p) > 0 && !repeated {
			hover.Paragraphs = append(hover.Paragraphs, p)
		}
	}
	if hover.Paragraphs == nil {
		return nil
	}
	return hover
}

func (v viewer) declared(n *source.Node) []phrase {
	if n.Is(source.Definition) {
		return callerNeeds(v.fn, "")
	}
	paragraphs := v.describe(n)
	if n.IsParameter() {
		paragraphs = append(paragraphs, callerNeeds(v.fn, n.Name)...)
	}
	return paragraphs
}

// call says what a call needs, how it fares, and what it returns.
func (v viewer) call(call *source.Node) (paragraphs []phrase) {
	if p := v.valueOf(call); p != nil && p.value.Op == ir.OpCall && p.value.Callee != nil {
		if callee := v.program.Function(p.value.Callee.Symbol); callee != nil && callee.Result != nil {
			if paragraphs = callerNeeds(callee, ""); paragraphs != nil && v.meets(p.value) {
				paragraphs = append(paragraphs, say("This call sees to that."))
			}
		}
	}
	return slices.Concat(paragraphs, v.describe(call), wordsOf(v.judge(call, nil, false)))
}

// meets reports whether a call is proved to give its callee all that it needs.
func (v viewer) meets(call *ir.Value) bool {
	return slices.ContainsFunc(v.fn.Result.Settled, func(c proof.Call) bool {
		return c.At == call.ID && !c.Never && !slices.ContainsFunc(c.Proofs, func(p proof.Proof) bool { return !p.Done })
	})
}

func (v viewer) expression(n *source.Node) []phrase {
	switch {
	case n.Is(source.Call):
		return v.call(n)
	case n.Is(source.Index) || n.Is(source.Prefix, "*"):
		paragraphs := v.describe(pointerOf(n))
		if n.Is(source.Index) {
			paragraphs = append(paragraphs, v.describe(n.Kids[1].Bare())...)
		}
		return slices.Concat(paragraphs, v.describe(n), v.judgeAround(n))
	}
	return append(v.describe(n), v.judgeAround(n)...)
}

// pointerOf returns the pointer that a subscript or a * goes through.
func pointerOf(n *source.Node) *source.Node {
	n = n.Kids[0].Uncast()
	if n.Is(source.Postfix) {
		return n.Kids[0].Bare()
	}
	return n
}

// judgement is the verdict on an access, in words.
type judgement struct {
	words  phrase
	proved bool
	own    bool // it is of the very argument that was asked about
}

func wordsOf(judgements []judgement) (paragraphs []phrase) {
	for _, j := range judgements {
		paragraphs = append(paragraphs, j.words)
	}
	return paragraphs
}

// judgeAround words the verdicts on the largest access that n is, or is a pointer, index or
// length of. Those on the way there, such as the load of p in `y->p[9]`, are told only if they are not proved.
func (v viewer) judgeAround(n *source.Node) []phrase {
	var chain [][2]*source.Node // each access or call, with the argument that leads to it
	for m := range n.Up() {
		if m.IsAccess() && v.judge(m, nil, false) != nil {
			chain = append(chain, [2]*source.Node{m})
		}
		parent := m.Parent
		if parent.Is(source.Call) {
			// The proved buffers of a call have nothing to do with an access in another argument.
			if chain == nil || slices.ContainsFunc(v.judge(parent, m, false), func(j judgement) bool { return j.own || !j.proved }) {
				chain = append(chain, [2]*source.Node{parent, m})
			}
			break
		}
		if parent == nil || parent.Base() == nil && (!parent.Is(source.Binary) || parent.LooserThan("<<") && parent.Op != "&") {
			break
		}
	}
	if chain == nil {
		return nil
	}
	var inner []judgement
	for _, link := range chain[:len(chain)-1] {
		inner = append(inner, slices.DeleteFunc(v.judge(link[0], nil, true), func(j judgement) bool { return j.proved })...)
	}
	outer := chain[len(chain)-1]
	return wordsOf(append(v.judge(outer[0], outer[1], len(inner) > 0), inner...))
}

// judge words the verdicts on an access, or on the buffers of a call: on just
// one of them if argument is one. With named, each says which access it is about.
func (v viewer) judge(n, argument *source.Node, named bool) []judgement {
	verdicts := v.Verdicts(v.fn)
	var all, own []judgement
	for _, i := range v.accessesNear(n) {
		a := v.fn.Result.Accesses[i]
		at := v.access(v.fn, a.Site, clues{})
		if at.call != n && (at.call != nil || at.node != n) {
			continue
		}
		var which phrase
		if at.call != nil && at.node != argument || at.call == nil && named {
			which = say(" for %s", code(at.node.String()))
		} else if named {
			which = say(" for %s", code(at.call.String()))
		}
		j := judgement{v.verdict(i, verdicts[i], which), verdicts[i] <= verdict.Safe, at.node == argument}
		if all = append(all, j); j.own {
			own = append(own, j)
		}
	}
	if own != nil {
		return own
	}
	for _, f := range v.standing(v.fn) {
		if f.Access < 0 && f.Callee != "" && n.Is(source.Call) && v.place(v.fn, evidence.Place{At: f.At}).called(f.Callee).node == n {
			all = append(all, judgement{words: say("%s.", v.locate(v.fn, f).message())})
		}
	}
	return all
}

// accessesNear returns the accesses that are located where that of n could be.
func (v viewer) accessesNear(n *source.Node) (near []int) {
	index := v.accessesByPosition(v.fn)
	positions := v.positionsOf(n)
	if assignment := n.Outer().Parent; n.Stored() && assignment.Is(source.Assign) {
		for m := range assignment.Kids[1].All() {
			positions = append(positions, v.position(m.Anchor))
		}
	}
	for _, p := range positions {
		near = append(near, index[p]...)
	}
	slices.Sort(near)
	return slices.Compact(near)
}

// verdict words the verdict on an access with its reason. Which tells it from the others of a call.
func (v viewer) verdict(access int, final verdict.Verdict, which phrase) phrase {
	a := v.fn.Result.Accesses[access]
	for _, f := range v.standing(v.fn) {
		if f.Access == access && (f.Problem != verdict.Overrun || f.Verdict > verdict.Unknown) {
			return say("%s.", v.locate(v.fn, f).message())
		}
	}
	switch final {
	case verdict.Unreachable:
		return say("This %s never runs.", noun(a.Write))
	case verdict.Safe:
		if proof := v.proof(a); proof != nil {
			return say("In bounds%s: %s.", which, proof)
		}
		return say("In bounds%s.", which)
	case verdict.ByContract:
		return say("In bounds%s by contract: %s.", which, v.relianceOf(v.fn, a, v.access(v.fn, a.Site, clues{})).words(v.sourceOf))
	case verdict.Conditional, verdict.Unknown:
		if why := whyOpen(v.fn, a); why != nil {
			return say("Not proved%s: %s.", which, why)
		}
		return say("Not proved%s.", which)
	}
	return say("Can go out of bounds%s, for the same cause as another finding.", which)
}

// proof words what the proof of a safe access rests on.
func (v viewer) proof(a verdict.Access) phrase {
	const mostGuards = 3
	grounds := v.Inspector.Grounds(a.Site)
	var guards []spot
	for _, guard := range grounds.Guards {
		if at := v.step(v.fn, guard, a.Write); at.node != nil && !slices.ContainsFunc(guards, func(s spot) bool { return s.node == at.node }) {
			guards = append(guards, at)
		}
	}
	if len(guards) > mostGuards {
		guards = slices.DeleteFunc(guards, func(s spot) bool { return !s.node.IsComparison() })
	}
	var reasons []phrase
	for _, at := range guards[:min(len(guards), mostGuards)] {
		reasons = append(reasons, say("%s on %s", at.holding(v.access(v.fn, a.Site, clues{}).node), v.link(at)))
	}
	switch needs := needsOf(v.fn, a); {
	case a.Verdict == verdict.Safe && reasons == nil:
		return fit(a, grounds)
	case a.Verdict == verdict.Safe:
	case needs != nil:
		reasons = append(reasons, say("%s, and every caller sees to that", needs))
	default:
		reasons = append(reasons, say("all that the program passes here fits"))
	}
	return join(reasons, ", ")
}

// fit words where an access lies that no test keeps inside.
func fit(a verdict.Access, grounds proof.Grounds) phrase {
	var objects []phrase
	for _, t := range grounds.Targets {
		if t.Object.Bytes == "" {
			return nil
		}
		objects = append(objects, sized(t.Object))
	}
	if objects == nil {
		return nil
	}
	t := grounds.Targets[0]
	switch {
	case len(objects) > 1:
	case a.Arg >= 0 && grounds.Bytes != "":
		return say("it %ss at most %s of %s", noun(a.Write), byteCount(grounds.Bytes), objects[0])
	case a.Arg < 0 && t.Min != "" && t.Max != "" && !t.InBytes && t.Object.Count != "1":
		return say("it is at index %s of %s", interval(t.Min, t.Max), objects[0])
	}
	return say("it stays inside %s", join(objects, " or "))
}

// holding words a guard as it is known at an access.
func (s spot) holding(access *source.Node) phrase {
	test := code(s.node.String())
	switch holds, known := s.node.TruthAt(access); {
	case !known:
		return say("the test %s", test)
	case !holds:
		return say("%s is ruled out", test)
	}
	return test
}

// link words a line and links to it.
func (v viewer) link(at spot) phrase {
	line := at.span().Line
	text := "line " + strconv.Itoa(line)
	if at.file != v.file {
		text += " of " + filepath.Base(at.file)
	}
	return phrase{{Text: text, File: at.file, Line: line}}
}
