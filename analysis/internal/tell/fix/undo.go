package fix

import (
	"slices"

	"fencepost/analysis/internal/source"
)

// This file tells whether a jump would pass over code that puts back what earlier code has changed.

// opposites are the words in which a call and the one that undoes it differ.
var opposites = [][2]string{
	{"on", "off"}, {"enable", "disable"}, {"begin", "end"}, {"begin", "commit"}, {"start", "stop"}, {"start", "end"}, {"start", "finish"},
	{"push", "pop"}, {"enter", "leave"}, {"enter", "exit"}, {"save", "restore"}, {"suspend", "resume"}, {"pause", "resume"},
	{"select", "deselect"}, {"select", "unselect"}, {"low", "high"}, {"set", "clear"}, {"set", "reset"}, {"block", "unblock"},
	{"mask", "unmask"}, {"map", "unmap"}, {"attach", "detach"}, {"acquire", "release"}, {"ref", "unref"},
}

var inverses = map[string]string{"++": "--", "--": "++", "+=": "-=", "-=": "+=", "|=": "&=", "&=": "|=", "^=": "^="}

// strands reports whether a jump from a statement to the end of a region leaves something
// switched that the code switches back, or goes on where the code ends the process.
// The jump repeats the releases that it knows.
func strands(statement *source.Node, region source.Range) bool {
	earlier := preceding(statement, region)
	return slices.ContainsFunc(following(statement, region.End), func(later *source.Node) bool {
		return later.Is(source.Simple) && releaseIn(later) == nil && (later.Leaves() || slices.ContainsFunc(earlier, func(s *source.Node) bool {
			return s.Is(source.Simple) && undoes(later.Last().Uncast(), s.Last().Uncast())
		}))
	})
}

// preceding returns the statements of a region that stand before a statement in the blocks around it.
func preceding(statement *source.Node, region source.Range) (list []*source.Node) {
	for n := range statement.Up() {
		if n.Parent.Is(source.Block) && region.Covers(n.Parent.Range) {
			list = append(list, n.Parent.Kids[:slices.Index(n.Parent.Kids, n)]...)
		}
	}
	return list
}

func undoes(later, earlier *source.Node) bool {
	switch {
	case later == nil || earlier == nil:
		return false
	case invoked(later) != "":
		return areOpposite(invoked(earlier), invoked(later)) || switchesBack(later, earlier)
	case later.Target() == "" || later.Target() != earlier.Target() || isLocalState(later.Kids[0].Bare()):
		return false
	case later.Op == "=" && earlier.Op == "=":
		return !later.Last().Reads(earlier.Last().Bare().String()) && (isFixed(later.Last()) && isFixed(earlier.Last()) || holdsOld(later.Last().Bare(), later.Target()))
	}
	return later.Op == inverses[earlier.Op]
}

// isLocalState reports whether n goes away with the function.
func isLocalState(n *source.Node) bool {
	for n.Is(source.Member, ".") {
		n = n.Kids[0].Bare()
	}
	d := n.Lookup(n.Name)
	return n.Is(source.Ident) && d != nil && !d.HasWord("static", "extern")
}

// holdsOld reports whether n is a variable in which the value of target was put aside.
func holdsOld(n *source.Node, target string) bool { return lastValue(n).Reads(target) }

func areOpposite(first, second string) bool {
	a, b := words(first), words(second)
	return slices.ContainsFunc(opposites, func(pair [2]string) bool {
		for i, word := range a {
			if side := slices.Index(pair[:], word); side >= 0 && slices.Equal(slices.Concat(a[:i], []string{pair[1-side]}, a[i+1:]), b) {
				return true
			}
		}
		return false
	})
}

// switchesBack reports whether two calls set one thing to two constants, as they do a pin.
func switchesBack(later, earlier *source.Node) bool {
	if later.Callee() == "" || later.Callee() != earlier.Callee() || len(later.Kids) != len(earlier.Kids) || printingName.MatchString(later.Callee()) {
		return false
	}
	same := func(a, b *source.Node) bool { return a.Reads(b.Bare().String()) }
	last := len(later.Kids) - 1
	isLevel := func(n *source.Node) bool { return isFixed(n) && !n.Bare().Is(source.Strings) }
	return last > 0 && slices.EqualFunc(later.Kids[:last], earlier.Kids[:last], same) &&
		isLevel(later.Kids[last]) && isLevel(earlier.Kids[last]) && !same(later.Kids[last], earlier.Kids[last])
}
