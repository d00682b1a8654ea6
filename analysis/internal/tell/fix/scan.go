package fix

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/source"
)

// This file mends loops that pass the end of a string.

// scan is a loop that reads a string at a cursor.
type scan struct {
	loop    *source.Node
	current *source.Node // the element that its condition reads
	cursor  string       // the variable that it steps
}

// scan returns the loop around a read past a terminator.
func (p *Problem) scan() (s scan, ok bool) {
	if !p.byContract() || p.Claims[0].Form != contract.Terminated || p.Write || p.Below || p.Callee != "" || p.loop() == nil || !isElement(p.Node) {
		return s, false
	}
	s.loop = p.loop()
	if s.loop.Is(source.Do) || hasDirective(s.loop) {
		return s, false
	}
	s.current = s.loop.Condition().Find(func(n *source.Node) bool {
		if !isElement(n) {
			return false
		}
		_, near := addressOf(n).above(p.last())
		return near
	})
	if s.current == nil {
		return s, false
	}
	for _, name := range s.current.Variables() {
		if changes(s.loop, []string{name}, s.loop.Condition().Start, s.loop.End) {
			if s.cursor != "" {
				return s, false
			}
			s.cursor = name
		}
	}
	at := s.current.Last().Bare()
	if at.Is(source.Postfix) {
		at = at.Kids[0]
	}
	return s, at.Reads(s.cursor) && !strings.HasPrefix(s.cursor, "*")
}

// ahead spells the element k places after the cursor.
func (s scan) ahead(k int64) string {
	if s.current.Is(source.Index) {
		return s.current.Kids[0].String() + "[" + plus(s.cursor, k) + "]"
	}
	if k == 0 {
		return "*" + s.cursor
	}
	return s.cursor + "[" + strconv.FormatInt(k, 10) + "]"
}

// lookAhead mends `if (*s == '\\') s++;` by asking that what is skipped be there.
// An escape that is cut off then counts as ordinary text.
func lookAhead(p *Problem) []Fix {
	s, ok := p.scan()
	if !ok {
		return nil
	}
	routes, ok := s.round()
	// A round that does not move on would be repeated for ever.
	if !ok || slices.ContainsFunc(routes, func(r route) bool { return r.ended == "" && r.advance == 0 }) {
		return nil
	}
	failing := map[*source.Node]route{}
	for _, r := range routes {
		if places := r.unknown(); len(places) > 0 {
			if r.opener == nil || places[0] < max(r.openedAt, 1) {
				return nil
			}
			failing[r.opener] = r
		}
	}
	var fix Fix
	for _, opener := range slices.SortedFunc(maps.Keys(failing), func(a, b *source.Node) int { return a.Start - b.Start }) {
		r := failing[opener]
		places := r.unknown()
		// A route that skips less, or leaves, copes with the end already, and must still be taken.
		if slices.ContainsFunc(routes, func(other route) bool { return other.passes(opener) && !slices.Equal(other.unknown(), places) }) {
			return nil
		}
		// A test that reads further on would need the new ones before it.
		if opener.Find(func(n *source.Node) bool { k, ok := s.place(route{advance: r.openedAt}, n); return ok && k > places[0] }) != nil {
			return nil
		}
		var c condition
		for _, k := range places {
			c = append(c, comparison{s.ahead(k - r.openedAt), "!=", `'\0'`})
		}
		title, edits := "Add "+quote(c.spell(true))+" to "+quote(opener.Bare().String()), extend(opener, "&&", c.spell(true))
		if opener.IsStatement() {
			title, edits = "Skip only if "+quote(c.spell(true)), layoutOf(opener).under(c.spell(true))
		}
		fix.Title, fix.Edits = cmp.Or(fix.Title, title), append(fix.Edits, edits...)
	}
	if fix.Edits == nil {
		return nil
	}
	// With another test before it in the condition, the loop may end before it reads again.
	fix.Doubtful = !isSure(s.current, s.loop.Condition())
	return []Fix{fix}
}

// stopAtTerminator mends `while (*s != ':') s++`, which looks for something that may not be there.
func stopAtTerminator(p *Problem) []Fix {
	s, ok := p.scan()
	if !ok || s.loop.Condition().HasEffect() || !s.loop.Condition().Covers(p.Node.Range) {
		return nil
	}
	routes, ok := s.round()
	if !ok || slices.ContainsFunc(routes, func(r route) bool { return r.advance != 1 || r.ended != "" || len(r.unknown()) == 0 }) {
		return nil
	}
	// Later code that takes the thing as found would step over the terminator in its turn.
	if s.loop.Function().Find(func(n *source.Node) bool {
		moves := changed(n) == s.cursor || n.Is(source.Binary, "+") && n.Kids[0].Reads(s.cursor) ||
			n.Is(source.Index) && n.Kids[0].Reads(s.cursor) && !isZero(n.Kids[1])
		return moves && !s.loop.Covers(n.Range) && (n.Start >= s.loop.End || s.loop.Parent.Enclosing((*source.Node).IsLoop) != nil)
	}) != nil {
		return nil
	}
	c := condition{{s.current.String(), "!=", `'\0'`}}
	return one("Stop at the terminator: "+quote(c.spell(true)), prepend(s.loop.Condition(), c, true)...)
}
