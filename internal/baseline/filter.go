package baseline

import (
	"cmp"
	"slices"
	"strings"

	"fencepost/analysis"
	"fencepost/internal/textfile"
)

const (
	uncheckedCode    = "unchecked-access"
	sizeOverflowCode = "size-overflow"
)

// An offer is a record, and what it has accepted so far.
type offer struct {
	Record
	taken  bool
	byHint bool  // it is taken by a hint
	shared *spot // all the calls that lead to this access have it
}

type spot struct {
	file string
	analysis.Span
}

type function struct{ file, name string }

// A claim is a finding in search of its record.
type claim struct {
	analysis.Finding
	own      Entry
	aliases  []Entry // by Aliases
	access   Access
	accepted bool
}

type matcher map[function][]*offer

// Filter returns the findings that are not in the baseline. Each record accepts one fault.
func (b *Baseline) Filter(findings []analysis.Finding, sources textfile.Sources) []analysis.Finding {
	m := matcher{}
	for _, r := range b.Findings {
		key := function{r.File, r.Function}
		m[key] = append(m[key], &offer{Record: r})
	}
	claims := make([]claim, len(findings))
	for i, f := range findings {
		c := claim{Finding: f, own: b.entry(f, sources)}
		c.access = cmp.Or(accessOf(f, sources), Access{f.Function, c.own.Expression})
		for _, a := range f.Aliases {
			c.aliases = append(c.aliases, b.entry(movedTo(a), sources))
		}
		claims[i] = c
	}
	// The findings that have changed least claim their records first, so that the one left over is the new one.
	for _, pass := range []struct {
		try      func(c *claim, sameLine bool) bool
		sameLine bool
	}{
		{m.sameCode, true}, {m.otherCode, true}, {m.sameCode, false}, {m.otherCode, false},
		{m.further, true}, {m.further, false}, {m.atCalls, false}, {m.reblamed, false}, {m.nowHint, false},
	} {
		for i := range claims {
			claims[i].accepted = claims[i].accepted || pass.try(&claims[i], pass.sameLine)
		}
	}
	fresh := []analysis.Finding{}
	for _, c := range claims {
		if !c.accepted {
			fresh = append(fresh, c.Finding)
		}
	}
	return fresh
}

// find returns the first record in the function of e that passes a test, or nil.
func (m matcher) find(e Entry, test func(*offer) bool) *offer {
	offers := m[function{e.File, e.Function}]
	if i := slices.IndexFunc(offers, test); i >= 0 {
		return offers[i]
	}
	return nil
}

// take uses up a record, if there is one.
func (c *claim) take(o *offer) bool {
	if o != nil {
		o.taken, o.byHint = true, c.Severity == analysis.Hint
	}
	return o != nil
}

func (o *offer) isAt(e Entry, sameLine bool) bool {
	return o.Expression == e.Expression && (!sameLine || o.Line == e.Line)
}

// mayBe reports whether a record can be the fault of a finding, seen at an alias.
func (o *offer) mayBe(c *claim, a analysis.Alias) bool {
	hint := o.Severity == analysis.Hint || o.Severity == "" && o.Code == uncheckedCode && a.Hinted
	// A record that says its severity would also name an access other than its own.
	access := cmp.Or(o.Access, Access{o.Function, o.Expression})
	return slices.Contains(a.Codes, o.Code) && !hint && (o.Severity == "" || access == c.access)
}

// through tries the aliases of one relation until one succeeds.
func (c *claim) through(relation analysis.Relation, try func(analysis.Alias, Entry) bool) bool {
	for i, a := range c.Aliases {
		if a.Relation == relation && try(a, c.aliases[i]) {
			return true
		}
	}
	return false
}

func (m matcher) sameCode(c *claim, sameLine bool) bool {
	return c.take(m.find(c.own, func(o *offer) bool { return !o.taken && o.Code == c.Code && o.isAt(c.own, sameLine) }))
}

func (m matcher) otherCode(c *claim, sameLine bool) bool {
	return c.Severity != analysis.Hint && c.through(analysis.Same, func(a analysis.Alias, e Entry) bool {
		return c.take(m.find(e, func(o *offer) bool { return !o.taken && o.isAt(e, sameLine) && o.mayBe(c, a) }))
	})
}

// further looks for a record on the way down to the access. An older version that
// reported a fault there said nothing at the calls, so its record stands for them all.
func (m matcher) further(c *claim, sameLine bool) bool {
	return c.through(analysis.Inner, func(a analysis.Alias, e Entry) bool {
		here := spot{a.File, a.Span}
		o := m.find(e, func(o *offer) bool {
			return (!o.taken || o.byHint || o.shared != nil && *o.shared == here) && o.isAt(e, sameLine) && o.mayBe(c, a)
		})
		if o != nil && o.Severity == "" {
			o.shared = &here
		}
		return c.take(o)
	})
}

// atCalls takes a record at each call of the function. They are one fault told
// several times, and none may be left over for another fault.
func (m matcher) atCalls(c *claim, _ bool) (found bool) {
	c.through(analysis.Outer, func(a analysis.Alias, e Entry) bool {
		found = c.take(m.find(e, func(o *offer) bool { return !o.taken && o.isAt(e, false) && o.mayBe(c, a) })) || found
		return false
	})
	return found
}

// reblamed looks for a record that an older version made of another kind of fault.
func (m matcher) reblamed(c *claim, _ bool) bool {
	return c.through(analysis.Reblamed, func(a analysis.Alias, e Entry) bool {
		return c.take(m.find(e, func(o *offer) bool {
			// An operation that wraps is a part of a test or of an allocation.
			within := o.Code == sizeOverflowCode && strings.Contains(e.Expression, o.Expression)
			return !o.taken && o.Severity == "" && (within || o.isAt(e, false)) && o.mayBe(c, a)
		}))
	})
}

// nowHint accepts the hint that is left where a warning stood, even if that has moved to the calls.
func (m matcher) nowHint(c *claim, _ bool) bool {
	return c.Severity == analysis.Hint && c.through(analysis.Same, func(a analysis.Alias, e Entry) bool {
		return c.take(m.find(e, func(o *offer) bool {
			return (!o.taken || o.shared != nil && !o.byHint) && o.isAt(e, false) && o.mayBe(c, a)
		}))
	})
}
