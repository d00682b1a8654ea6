package report

import (
	"cmp"
	"slices"
	"strings"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/source"
	"fencepost/analysis/internal/tell/diag"
)

// spot is a piece of source. With no text it is only a position; with no node, a token.
type spot struct {
	source.Range
	file     string
	position Position
	text     *source.File
	node     *source.Node
	call     *source.Node // if node is one of its arguments
	macro    bool         // node invokes a macro, and what is meant is in the macro's body
}

func (s spot) found() bool { return s.position.Line > 0 }

func (s spot) span() diag.Span {
	if s.text == nil {
		line, column := max(s.position.Line, 1), max(s.position.Column, 1)
		return diag.Span{Line: line, Column: column, EndLine: line, EndColumn: column + 1}
	}
	return spanOf(s.text, s.Range)
}

func spanOf(text *source.File, r source.Range) (span diag.Span) {
	span.Line, span.Column = text.Position(r.Start)
	span.EndLine, span.EndColumn = text.Position(r.End)
	return span
}

// on returns the spot moved to a node of the same file, if there is one.
func (s spot) on(n *source.Node) spot {
	if n != nil {
		s.node, s.Range = n, n.Range
	}
	return s
}

// token returns the token at a position, or the first of its line if it has no column.
func (r *Reporter) token(p Position) spot {
	s := spot{file: p.File, position: p}
	if p.Line == 0 {
		return s
	}
	if s.text = r.program.Source(p.File); s.text == nil {
		return s
	}
	s.Start = s.text.Offset(p.Line, p.Column)
	s.End = s.text.Line(p.Line).End
	if i, _ := s.text.TokenAt(s.Start); i < len(s.text.Tokens()) && int(s.text.Tokens()[i].Start) < s.End {
		s.Range = s.text.Tokens()[i].Range()
	}
	return s
}

// place returns the token at an instruction. One that has no location stands at its function.
func (r *Reporter) place(fn *Function, p evidence.Place) spot {
	position := r.program.Position(cmp.Or(p.Func, fn.Symbol), p.At)
	if position.Line == 0 && p.Func == "" && p.At != 0 {
		return r.name(fn.Position, fn.Name)
	}
	return r.token(position)
}

// name returns the token spelled name that is declared at a position.
func (r *Reporter) name(p Position, name string) spot {
	s := r.token(p)
	if s.text != nil && s.text.Words(s.Range) != name {
		if at, ok := s.text.NameOnLine(p.Line, name); ok {
			s.Range = at
		}
	}
	return s
}

// expression widens a token to the operation that is located there.
func (s spot) expression() spot {
	if s.text == nil {
		return s
	}
	n := s.text.NodeAt(s.Start)
	if n != nil && n.IsStatement() {
		return s.on(n.Condition())
	}
	anchored := s.text.Anchored(s.Start)
	if len(anchored) == 0 {
		return s
	}
	n = anchored[len(anchored)-1]
	s.macro = s.text.IsMacro(cmp.Or(n.Callee(), n.Name)) && n.Form != source.Literal && n.Form != source.Member
	return s.on(n)
}

// called widens a token to the call that is located there. The callee's name,
// if it is known, tells a call from a macro that makes it.
func (s spot) called(callee string) spot {
	if s.text == nil {
		return s
	}
	call := s.text.CallAt(s.Start)
	if call == nil {
		return s.invocation()
	}
	name := call.Callee()
	if name != "" && !sameFunction(name, callee) {
		if inner := onlyCall(call, callee); inner != nil {
			return s.on(inner)
		}
		s.macro = s.text.IsMacro(name) || callee != "" && call.Lookup(name) == nil
	}
	return s.on(call)
}

// sameFunction looks through the prefixes and suffixes that headers give to library functions.
func sameFunction(written, called string) bool {
	return called != "" && plainName(written) == plainName(called)
}

func plainName(function string) string {
	for _, prefix := range []string{"llvm.", "__builtin___", "__builtin_", "__isoc99_", "__isoc23_"} {
		function = strings.TrimPrefix(function, prefix)
	}
	if name, ok := strings.CutSuffix(function, "_chk"); ok {
		return strings.TrimPrefix(name, "__")
	}
	return function
}

// onlyCall returns the call of callee in a macro's arguments, if there is just one.
func onlyCall(invocation *source.Node, callee string) (call *source.Node) {
	for n := range invocation.All() {
		if n.Form == source.Call && sameFunction(n.Callee(), callee) {
			if call != nil {
				return nil
			}
			call = n
		}
	}
	return call
}

func (s spot) invocation() spot {
	n := s.text.Invocation(s.Start)
	s.macro = n != nil
	return s.on(n)
}

// clues tell which expression is meant where a location leaves a choice.
type clues struct{ callee, object string }

// access returns the expression of one of the function's accesses.
func (r *Reporter) access(fn *Function, site proof.Site, c clues) spot {
	s := r.place(fn, evidence.Place{At: site.At})
	return s.access(site, c, func() (index, count int) { return r.rank(fn, site, s.position) })
}

// rank numbers an access among those of its kind that have the same location.
func (r *Reporter) rank(fn *Function, site proof.Site, p Position) (index, count int) {
	for _, i := range r.accessesByPosition(fn)[p] {
		if other := fn.Result.Accesses[i].Site; other.Write == site.Write && other.Arg == site.Arg {
			count++
			if other.At < site.At {
				index++
			}
		}
	}
	return index, count
}

func (r *Reporter) accessesByPosition(fn *Function) map[Position][]int {
	return r.accessIndex.get(fn.Symbol, func() map[Position][]int {
		index := map[Position][]int{}
		for i, a := range fn.Result.Accesses {
			p := r.program.Position(fn.Symbol, a.At)
			index[p] = append(index[p], i)
		}
		return index
	})
}

// access widens a token to the read, write or argument that is located there.
func (s spot) access(site proof.Site, c clues, rank func() (index, count int)) spot {
	if s.text == nil {
		return s
	}
	if site.Arg >= 0 && s.text.CallAt(s.Start) != nil {
		if s = s.called(c.callee); !s.macro {
			s.call = s.node
			return s.on(s.call.Argument(site.Arg))
		}
		return s
	}
	if site.Write {
		if target := s.text.Written(s.Start); target != nil {
			s.macro = !target.IsAccess()
			return s.on(target)
		}
	} else if reads := s.text.Reads(s.Start); len(reads) > 0 {
		// The inner ones are no loads where they are rows of an array.
		chosen := len(reads) - 1
		if chosen > 0 {
			index, count := rank()
			chosen = min(max(len(reads)-count+index, 0), chosen)
		}
		s.macro = !reads[chosen].IsAccess()
		return s.on(reads[chosen])
	}
	if s = s.invocation(); s.macro {
		return s.inArguments(site, c, rank)
	}
	return s.expression()
}

// inArguments moves from a macro's invocation to the access in its arguments
// that is meant, if that can be told. Before version 22, clang does not say.
func (s spot) inArguments(site proof.Site, c clues, rank func() (index, count int)) spot {
	written := s.node.Accesses(site.Write)
	named := slices.DeleteFunc(slices.Clone(written), func(n *source.Node) bool {
		return n.Through(c.object) == nil || n.Through(c.object) == n
	})
	var meant *source.Node
	if len(named) > 0 && !slices.ContainsFunc(named, func(n *source.Node) bool { return !n.Reads(named[0].String()) }) {
		meant = named[0]
	} else if index, count := rank(); count == len(written) && index < count {
		meant = written[index]
	}
	s.macro = meant == nil
	return s.on(meant)
}

// object returns where an object is declared or allocated.
func (r *Reporter) object(fn *Function, o evidence.Object) spot {
	if s := r.token(fn.Position); o.Storage == evidence.Member && s.text != nil {
		if member := s.text.ArrayMember(o.Name[strings.LastIndexAny(o.Name, ".>")+1:]); member != nil {
			s.node, s.Range = member, member.AnchorRange()
			return s
		}
	}
	var s spot
	switch {
	case o.Storage == evidence.Literal || o.Storage == evidence.Unseen:
		return spot{}
	case o.Global != "":
		s = r.token(r.program.GlobalPosition(o.Global))
	case o.Place.At != 0:
		s = r.token(r.program.Position(cmp.Or(o.Place.Func, fn.Symbol), o.Place.At))
	}
	if s.text == nil {
		return s
	}
	if o.Global == "" && s.text.CallAt(s.Start) != nil {
		return s.called("")
	}
	s = r.name(s.position, variableOf(o))
	if n := s.text.NodeAt(s.Start); n.Is(source.Declarator) {
		s.node = n
	}
	return s
}

// variableOf returns the variable that holds an object. The members of an extern struct have no names in debug info.
func variableOf(o evidence.Object) string { return cmp.Or(rootName(o.Name), string(o.Global)) }

// rootName returns the variable that an expression such as `s->rows[i]` starts from.
func rootName(expression string) string {
	expression = strings.TrimLeft(expression, "(*&")
	if end := strings.IndexAny(expression, "[.-) "); end >= 0 {
		return expression[:end]
	}
	return expression
}
