package report

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/source"
)

const (
	mostNeeds = 6   // that a hover lists
	somePaths = "?" // stands for conditions that are too many or too intricate to list
)

// callerNeeds words what a function needs of its callers: of one parameter, or with "" of all.
func callerNeeds(fn *Function, parameter string) (paragraphs []phrase) {
	needs, more := readable(slices.DeleteFunc(slices.Clone(fn.Result.Needs), func(n proof.Need) bool {
		return parameter != "" && rootName(cmp.Or(n.Pointer, n.Then)) != parameter
	}))
	worded := wordNeeds(needs)
	if worded == nil {
		return nil
	}
	paragraphs = []phrase{say("Callers of %s must see to this:", code(fn.Name))}
	for _, p := range worded[:min(len(worded), mostNeeds)] {
		paragraphs = append(paragraphs, say("%s.", p))
	}
	if more || len(worded) > mostNeeds {
		paragraphs = append(paragraphs, say("There are more conditions."))
	}
	return paragraphs
}

// needsOf words what an access needs of the callers, or returns nil if that is too much to read.
func needsOf(fn *Function, a verdict.Access) phrase {
	var all []proof.Need
	for _, i := range a.Proof.Needs {
		if int(i) < len(fn.Result.Needs) {
			need := fn.Result.Needs[i]
			need.When = nil // they hold where the access is
			all = append(all, need)
		}
	}
	needs, more := readable(all)
	if worded := wordNeeds(needs); !more && len(worded) <= 2 {
		return join(worded, " and ")
	}
	return nil
}

// intricate matches what is not worth deciphering: a quotient, a limit of a type, a long sum.
var intricate = regexp.MustCompile(`[/%&|^]|\d{8}|( [-+] .*){3}`)

// readable returns the needs that say something and can be taken in, and whether there are others.
func readable(all []proof.Need) (needs []proof.Need, more bool) {
	for _, n := range all {
		if n.Pointer == "" && n.Then == "" {
			continue
		}
		if intricate.MatchString(cmp.Or(n.Then, n.Count, n.Bytes)) {
			more = true
			continue
		}
		when := slices.DeleteFunc(slices.Clone(n.When), func(c string) bool { return isString(n) && strings.Contains(c, "len("+n.Pointer+")") })
		if n.When = when; len(when) > 2 || slices.ContainsFunc(when, intricate.MatchString) {
			n.When = []string{somePaths}
		}
		if needs = append(needs, n); n.NoWrap != "" {
			needs = append(needs, proof.Need{When: n.When, Then: n.NoWrap})
		}
	}
	return needs, more
}

// wordNeeds words each need that no other covers, and the two sides of one index together.
func wordNeeds(all []proof.Need) (worded []phrase) {
	var needs []proof.Need
	for _, n := range all {
		if !slices.ContainsFunc(needs, func(m proof.Need) bool { return covers(m, n) }) {
			needs = append(slices.DeleteFunc(needs, func(m proof.Need) bool { return covers(n, m) }), n)
		}
	}
	for len(needs) > 0 {
		n := needs[0]
		needs = needs[1:]
		p := needed(n)
		if i := slices.IndexFunc(needs, func(m proof.Need) bool { return otherSide(n, m) }); i >= 0 {
			if p = validIndex(n); n.Then != "" {
				sides := []string{n.Then, needs[i].Then}
				if strings.Contains(n.Then, " <") {
					slices.Reverse(sides)
				}
				p = say("%s must hold", code(strings.Join(sides, " && ")))
			}
			needs = slices.Delete(needs, i, i+1)
		}
		if slices.Contains(n.When, somePaths) {
			p = say("%s on some paths", p)
		} else if len(n.When) > 0 {
			p = say("%s if %s", p, code(strings.Join(n.When, " && ")))
		}
		worded = append(worded, p)
	}
	return worded
}

// covers reports whether a caller who meets m meets n too, as far as their words tell.
func covers(m, n proof.Need) bool {
	if m.Pointer != n.Pointer || m.Before != n.Before || m.Then != n.Then ||
		slices.ContainsFunc(m.When, func(c string) bool { return !slices.Contains(n.When, c) }) {
		return false
	}
	stem, more := source.SplitSum(cmp.Or(m.Count, m.Bytes))
	other, less := source.SplitSum(cmp.Or(n.Count, n.Bytes))
	return (m.Count == "") == (n.Count == "") && (stem == other && more >= less || n.Count == "1")
}

// otherSide reports whether two needs bound the same value from below and from above.
func otherSide(n, m proof.Need) bool {
	if !slices.Equal(n.When, m.When) || n.Pointer != m.Pointer {
		return false
	}
	if n.Then != "" {
		return strings.Fields(n.Then)[0] == strings.Fields(m.Then)[0]
	}
	return n.Index != "" && n.Index == m.Index && n.Before != m.Before
}

func validIndex(n proof.Need) phrase {
	return say("%s must be a valid index of %s", quantity(n.Index), code(n.Pointer))
}

// isString reports whether a need is just that of a string for its own characters.
func isString(n proof.Need) bool {
	return n.Index == "wcslen("+n.Pointer+")" || n.Bytes == "strlen("+n.Pointer+") + 1"
}

// needed words an obligation without its conditions: "'p' needs room for 'n' ints".
func needed(n proof.Need) phrase {
	switch room := extent(n.Count, n.Elem, n.Bytes); {
	case n.Then != "":
		return say("%s must hold", code(n.Then))
	case room == nil:
		return say("%s needs enough room", code(n.Pointer))
	case n.Before && n.Index != "" && !isNumber(n.Index):
		return validIndex(n)
	case n.Before:
		return say("%s needs %s before it", code(n.Pointer), room)
	case isString(n):
		return say("%s must point to a terminated string", code(n.Pointer))
	case n.Count == "1":
		element, article := strings.TrimPrefix(room.plain(), "1 "), "a"
		if strings.ContainsRune("aeioAEIO", rune(element[0])) || strings.HasPrefix(element, "unsigned") {
			article = "an"
		}
		return say("%s must point to %s %s", code(n.Pointer), article, element)
	default:
		return say("%s needs room for %s", code(n.Pointer), room)
	}
}

// whyOpen words what is missing for a proof.
func whyOpen(fn *Function, a verdict.Access) phrase {
	if a.Verdict != verdict.Conditional {
		return say("%s", cmp.Or(missing[a.Reason], string(a.Reason)))
	}
	if needs := needsOf(fn, a); needs != nil {
		return say("%s, and not every caller is known to see to that", needs)
	}
	return say("it depends on what the callers pass")
}

// missing words what keeps an access from being proved.
var missing = map[proof.Reason]string{
	proof.LoadedPointer:   "the pointer is read from memory, and the size of what it points to is not known",
	proof.ReturnedPointer: "the pointer comes from a call, and the size of what it points to is not known",
	proof.ForeignPointer:  "the pointer comes from an integer or from code that was not analysed",
	proof.MergedPointer:   "the pointer may point into several objects, not all of a known size",
	proof.CallersPointer:  "the pointer comes from the caller, and nothing here limits how far it is used",
	proof.UnknownSize:     "the size of the object is not known",
	proof.UnknownIndex:    "nothing is known to keep the index inside the object",
	proof.UnknownString:   "the length of the string is not known",
	proof.MaybeFreed:      "the object may have been freed",
	proof.Budget:          "the function is too large to analyse in full",
}
