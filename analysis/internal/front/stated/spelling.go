package stated

import (
	"slices"
	"strings"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/front/config"
	"fencepost/analysis/internal/source"
)

// Macro is one of the project's, with all its definitions taken together.
type Macro struct {
	Name       string
	Parameters int
	Expands    bool // under some #if, to more than nothing
}

// Spellings returns the ways to write a rule on a declaration with some macros, the best first.
//
// Compilers take counted_by on few kinds of declaration. So a macro that expands to something is offered only for a
// flexible array, or where the files already have it on the same kind.
func Spellings(r config.Rule, d *source.Declared, macros []Macro, files []*File) (spellings []Spelling) {
	says, argument, ok := annotationOf(r)
	if !ok || d.Insert == 0 || slices.ContainsFunc(d.Annotations, func(a source.Annotation) bool { return a.Says < source.Accesses }) {
		return nil
	}
	for _, m := range macros {
		word := strings.ToLower(strings.Trim(m.Name, "_"))
		if s, sal, ok := source.Spells(m.Name); !ok || sal || s != says || m.Parameters != min(1, len(argument)) || strings.HasSuffix(word, "_ptr") && d.Suffix {
			continue
		}
		if says == source.Single && m.Name[0] != '_' && (m.Name != strings.ToUpper(m.Name) || m.Expands) {
			continue // it may well mean something else
		}
		used := slices.ContainsFunc(files, func(f *File) bool { return f.uses(m.Name, r.Kind, d.Suffix) })
		if m.Expands && !used && (!d.Suffix || r.Kind != contract.Member || says != source.CountedBy) {
			continue
		}
		s := Spelling{Macro: m.Name, Edit: config.Edit{Range: source.Range{Start: d.Insert, End: d.Insert}, NewText: m.Name + argument + " "}, used: used}
		if d.Suffix {
			s.NewText = " " + m.Name + argument
		}
		spellings = append(spellings, s)
	}
	rank := func(s Spelling) int {
		if s.used {
			return len(s.Macro)
		}
		return len(s.Macro) + 1<<16
	}
	slices.SortStableFunc(spellings, func(a, b Spelling) int { return rank(a) - rank(b) })
	return spellings
}

// Spelling is an edit that adds an annotation.
type Spelling struct {
	config.Edit
	Macro string

	used bool
}

// annotationOf returns the argument in its parentheses.
func annotationOf(r config.Rule) (says source.Says, argument string, ok bool) {
	switch argument = "(" + r.Amount() + ")"; {
	case r.Form == contract.Counted && r.Bytes:
		return source.SizedBy, argument, true
	case r.Form == contract.Counted:
		return source.CountedBy, argument, true
	case r.Form == contract.Ended:
		return source.EndedBy, argument, true
	case r.Form == contract.Terminated:
		return source.Terminated, "", true
	default:
		return source.Single, "", r.Form == contract.Single
	}
}

// uses reports whether the file has a macro on a kind of slot that is an array, or is none.
func (f *File) uses(macro string, kind contract.Kind, array bool) bool {
	has := func(d source.Declared) bool {
		return d.Suffix == array && slices.ContainsFunc(d.Annotations, func(a source.Annotation) bool { return a.Word == macro })
	}
	if kind == contract.Member {
		return slices.ContainsFunc(f.members, func(m member) bool { return has(m.Declared) })
	}
	return slices.ContainsFunc(f.outer, func(d source.Declared) bool {
		if kind == contract.Param {
			return slices.ContainsFunc(d.Params, has)
		}
		return (d.Role == source.AsVariable) == (kind == contract.Global) && has(d)
	})
}
