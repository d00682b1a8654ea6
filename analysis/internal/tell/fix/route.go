package fix

import (
	"maps"
	"regexp"
	"slices"

	"fencepost/analysis/internal/source"
)

// This file lists the ways through one round of a scan. Places count from where the cursor is when the round starts.
//
//	for (; *s; s++)        advance 1, place 0 known
//	  if (*s == '^') s++;  advance 2, place 0 known: it steps over place 1 unseen

// route is one way through a round.
type route struct {
	advance int64
	known   []int64          // the places that hold no terminator
	copies  map[string]int64 // the variables that hold the element at a place
	tests   []*source.Node   // the openers that it has passed
	ended   string           // by a jump of this kind

	// opener is the last test that singled out the round's first element, or in a switch the statement that skips.
	opener   *source.Node
	openedAt int64 // the advance there
}

// mostRoutes bounds the work on a loop with many branches.
const mostRoutes = 64

func (r route) passes(opener *source.Node) bool { return slices.Contains(r.tests, opener) }

func (r route) open(n *source.Node) route {
	r.opener, r.openedAt, r.tests = n, r.advance, append(slices.Clone(r.tests), n)
	return r
}

// unknown returns the places that a route steps over, and that may hold the terminator.
func (r route) unknown() (places []int64) {
	for k := int64(0); k < r.advance && r.ended == ""; k++ {
		if !slices.Contains(r.known, k) {
			places = append(places, k)
		}
	}
	return places
}

// round returns the routes from one test of the loop's condition to the next, or false if the cursor moves in a way that is not understood.
func (s scan) round() ([]route, bool) {
	test := s.loop.Condition()
	start := route{known: s.nonzero(route{}, test, true)}
	routes, ok := s.through(start, test)
	if ok {
		routes, ok = s.follow(routes, s.loop.Body())
	}
	resume(routes, "continue")
	if ok && s.loop.Is(source.For) {
		return s.follow(routes, s.loop.Kids[2])
	}
	return routes, ok
}

func resume(routes []route, jump string) {
	for i := range routes {
		if routes[i].ended == jump {
			routes[i].ended = ""
		}
	}
}

// follow returns the routes after some pieces of code.
func (s scan) follow(routes []route, code ...*source.Node) ([]route, bool) {
	for _, piece := range code {
		var after []route
		for _, r := range routes {
			more, ok := []route{r}, true
			if r.ended == "" {
				more, ok = s.through(r, piece)
			}
			if after = append(after, more...); !ok || len(after) > mostRoutes {
				return nil, false
			}
		}
		routes = after
	}
	return routes, true
}

func (s scan) through(r route, code *source.Node) ([]route, bool) {
	switch {
	case code.Is(source.Jump):
		r.ended = code.Op
		return []route{r}, code.Op != "goto" || code.Parent != s.loop.Body()
	case code.Is(source.Block), code.Is(source.Labelled) && isCase(code):
		return s.follow([]route{r}, code.Kids...)
	case code.Is(source.Switch):
		routes, ok := s.steps(r, code.Kids[0])
		if !ok || len(routes) != 1 {
			return nil, false
		}
		return s.cases(routes[0], code)
	case code.Is(source.If):
		test := code.Kids[0]
		after, ok := s.steps(r, test)
		// In a chain, the places would depend on the order of the steps.
		if !ok || len(after) != 1 || test.HasEffect() && test.Find(func(n *source.Node) bool { return n.Is(source.Binary, "&&", "||", ",") }) != nil {
			return nil, false
		}
		taken, other := s.branch(r, after[0], test)
		routes, ok := s.through(taken, code.Kids[1])
		rest, also := s.follow([]route{other}, code.Kids[2:]...)
		return append(routes, rest...), ok && also
	case code.IsStatement() && !code.Is(source.Simple) && !code.Is(source.Declaration):
		return []route{r}, code.Find(func(n *source.Node) bool {
			_, copied := r.copies[changed(n)]
			return copied || changed(n) == s.cursor || n.Is(source.Jump) && n.Op != "break" || n.Is(source.Labelled)
		}) == nil
	}
	return s.steps(r, code)
}

func isCase(n *source.Node) bool {
	return n.Is(source.Labelled) && (n.Name == "case" || n.Name == "default")
}

// cases returns the routes through a switch.
func (s scan) cases(r route, code *source.Node) (routes []route, ok bool) {
	body := code.Body()
	if !body.Is(source.Block) {
		return nil, false
	}
	hasDefault := false
	for i, label := range body.Kids {
		if !isCase(label) {
			continue
		}
		for n := label; isCase(n); n = n.Kids[0] {
			hasDefault = hasDefault || n.Name == "default"
		}
		more, ok := s.follow([]route{r}, body.Kids[i:]...)
		if !ok {
			return nil, false
		}
		routes = append(routes, more...)
	}
	if resume(routes, "break"); !hasDefault {
		routes = append(routes, r)
	}
	return routes, true
}

// steps returns the routes through code without statements in it.
func (s scan) steps(r route, code *source.Node) ([]route, bool) {
	before := r
	if s.endsCase(code) {
		r = r.open(code)
	}
	r.copies = maps.Collect(maps.All(r.copies)) // a clone that is never nil
	for n := range code.All() {
		name := changed(n)
		if name != s.cursor {
			if delete(r.copies, name); n.Op == "=" && isSure(n, code) {
				if k, ok := s.place(before, n.Last()); ok {
					r.copies[name] = k
				}
			}
			continue
		}
		if !isSure(n, code) {
			return nil, false
		}
		if k, fixed := stepOf(n).value(); fixed && k > 0 && k < mostRoutes {
			r.advance += k
			continue
		}
		choice := n.Last().Bare()
		if !n.Is(source.Assign, "+=") || !choice.Is(source.Choice) || len(choice.Kids) != 3 || n != code && n.Parent != code || choice.HasEffect() {
			return nil, false
		}
		taken, other := s.branch(r, r, choice.Kids[0])
		x, fixedX := choice.Kids[1].Integer()
		y, fixedY := choice.Kids[2].Integer()
		taken.advance, other.advance = taken.advance+x, other.advance+y
		return []route{taken, other}, fixedX && fixedY && min(x, y) >= 0 && max(x, y) < mostRoutes
	}
	return []route{r}, true
}

// endsCase reports whether a statement only steps the cursor, as the last thing that a case does.
func (s scan) endsCase(statement *source.Node) bool {
	if !statement.Is(source.Simple) || !statement.Last().Is(source.Postfix) && !statement.Last().Is(source.Prefix) || statement.Last().Target() != s.cursor {
		return false
	}
	for isCase(statement.Parent) {
		statement = statement.Parent
	}
	return statement.Parent.Parent.Is(source.Switch) && next(statement).Is(source.Jump, "break")
}

// branch returns a route for each outcome of a test, whose own steps make after of r.
func (s scan) branch(r, after route, test *source.Node) (taken, other route) {
	taken, other = after, after
	places := s.nonzero(r, test, true)
	taken.known, other.known = slices.Concat(r.known, places), slices.Concat(r.known, s.nonzero(r, test, false))
	if slices.Contains(places, 0) {
		taken = taken.open(test)
	}
	return taken, other
}

// place returns where the element is that n reads, or holds a copy of.
func (s scan) place(r route, n *source.Node) (int64, bool) {
	if n = n.Uncast(); isElement(n) {
		k, ok := addressOf(n).above(addressOf(s.current))
		return r.advance + k, ok
	}
	k, ok := r.copies[n.String()]
	return k, ok
}

// classTest is false for a terminator.
var classTest = regexp.MustCompile(`^is(alnum|alpha|blank|digit|graph|lower|print|punct|space|upper|xdigit)$`)

// nonzero returns the places that hold no terminator where a test has an outcome.
func (s scan) nonzero(r route, test *source.Node, holds bool) []int64 {
	switch test = test.Uncast(); {
	case test.Is(source.Prefix, "!"):
		return s.nonzero(r, test.Kids[0], !holds)
	case test.Is(source.Assign, "="):
		return s.nonzero(r, test.Kids[1], holds)
	case test.Is(source.Binary, connective(holds)):
		return append(s.nonzero(r, test.Kids[0], holds), s.nonzero(r, test.Kids[1], holds)...)
	case test.Is(source.Binary, connective(!holds)):
		other := s.nonzero(r, test.Kids[1], holds)
		return slices.DeleteFunc(s.nonzero(r, test.Kids[0], holds), func(k int64) bool { return !slices.Contains(other, k) })
	case test.Is(source.Binary, "==", "!="):
		for i, side := range test.Kids {
			if side.Bare().Is(source.Literal) && isZero(side) != (holds == (test.Op == "==")) {
				return s.nonzero(r, test.Kids[1-i], true)
			}
		}
	case holds && classTest.MatchString(test.Callee()) && len(test.Kids) == 2:
		return s.nonzero(r, test.Kids[1], true)
	case holds:
		if k, ok := s.place(r, test); ok {
			return []int64{k}
		}
	}
	return nil
}
