package main

import (
	"regexp"
	"slices"
	"strings"

	"fencepost/bench/internal/corpus"
)

// edit replaces the bytes from start to end. It adds and removes no line.
type edit struct {
	start, end int
	text       string
}

// kind is a kind of slip. Its find reads text that has passed [corpus.Code].
type kind struct {
	name string
	find func(code string) []edit
}

var kinds = []kind{
	{"< to <=", looserBounds},
	{"one shorter", shorterObjects},
	{"dropped + 1", droppedOnes},
	{"removed guard", removedGuards},
	{"wrong sizeof", wrongSizes},
}

// stretch is a part of the code; for a call, the inside of its parentheses.
type stretch struct {
	name       string
	start, end int
}

func (s stretch) of(code string) string { return code[s.start:s.end] }

// brackets returns the inside of each bracket that ends a match of the pattern, named by its first group.
func brackets(code string, pattern *regexp.Regexp) (list []stretch) {
	for _, at := range pattern.FindAllStringSubmatchIndex(code, -1) {
		list = append(list, stretch{code[at[2]:at[3]], at[1], max(at[1], corpus.Closer(code, at[1]-1))})
	}
	return list
}

var (
	control    = regexp.MustCompile(`\b(for|while|if)\s*\(`)
	allocation = regexp.MustCompile(`[=)]\s*(\w*(?i:alloca?))\s*\(`)
	bufferCall = regexp.MustCompile(`\b(mem(?:cpy|move|set)|strn(?:cpy|cat)|b(?:copy|zero)|snprintf|fgets|f?read|f?write)\s*\(`)
	subscript  = regexp.MustCompile(`([\w\])])\s*\[`)
	array      = regexp.MustCompile(`(?m)^[ \t]*((?:\w+[ \t*]+)+\w+)[ \t]*\[`)
	notArray   = regexp.MustCompile(`\b(return|else|extern|do|case|sizeof)\b`)
	comparison = regexp.MustCompile(`(\w+)(?:\+\+|\))?\s*(?:[-+]\s*\w+\s*)?([<>]=?)[^<>=]`)
	plusOne    = regexp.MustCompile(`[\w)\]]([ \t]*\+[ \t]*1)\b[^.]`)
	sizeOf     = regexp.MustCompile(`\bsizeof[ \t]*(?:\(([^()\n]*)\)|(\*[ \t]*\w+))`)
	divisor    = regexp.MustCompile(`\bsizeof[ \t]*(?:\(\w+\)|\w+)([ \t]*/[ \t]*sizeof[ \t]*(?:\([^()\n]*\)|\*?\w+(?:\[0\])?))`)
	narrowType = regexp.MustCompile(`\b(char|short|int|float|unsigned)$`)
	wideType   = regexp.MustCompile(`(\*|\b(long|double))$`)
)

// usesAsIndex reports whether the code has an access that depends on a variable.
func usesAsIndex(code, name string) bool {
	if name[0] <= '9' {
		return false
	}
	word := regexp.MustCompile(`\b` + name + `\b`)
	return regexp.MustCompile(`(?:^|[^\w)\]\s])\s*\*(?:\+\+)?`+name+`\b|\b`+name+`\s*(?:->|\[)`).MatchString(code) ||
		slices.ContainsFunc(slices.Concat(brackets(code, subscript), brackets(code, bufferCall)),
			func(s stretch) bool { return word.MatchString(s.of(code)) })
}

// statementEnd returns the offset after the statement or block that starts at or after an offset.
func statementEnd(code string, at int) int {
	for ; at < len(code) && code[at] != ';'; at++ {
		switch code[at] {
		case '{':
			return corpus.Closer(code, at) + 1
		case '(':
			at = corpus.Closer(code, at)
		}
	}
	return min(at+1, len(code))
}

// comparisons returns the ordering operators of a condition, named by the variable on their left.
func comparisons(code string, condition stretch) (list []stretch) {
	for _, at := range comparison.FindAllStringSubmatchIndex(condition.of(code), -1) {
		list = append(list, stretch{condition.of(code)[at[2]:at[3]], condition.start + at[4], condition.start + at[5]})
	}
	return list
}

func looserBounds(code string) (edits []edit) {
	for _, condition := range brackets(code, control) {
		body := code[condition.end:statementEnd(code, condition.end+1)]
		for _, op := range comparisons(code, condition) {
			if op.of(code) == "<" && usesAsIndex(body, op.name) {
				edits = append(edits, edit{op.start, op.end, "<="})
			}
		}
	}
	return edits
}

// removedGuards makes an if always run the access in it, or never leave before the access after it.
func removedGuards(code string) (edits []edit) {
	const reach = 5 // lines after the statement
	for _, condition := range brackets(code, control) {
		if condition.name != "if" {
			continue
		}
		end := statementEnd(code, condition.end+1)
		lines := strings.SplitAfterN(code[end:], "\n", reach+2)
		after, _, _ := strings.Cut(strings.Join(lines[:min(len(lines), reach+1)], ""), "\n}")
		guards := func(text string) bool {
			return slices.ContainsFunc(comparisons(code, condition), func(op stretch) bool { return usesAsIndex(text, op.name) })
		}
		breaks := strings.Repeat("\n", strings.Count(condition.of(code), "\n"))
		if guards(code[condition.end:end]) {
			edits = append(edits, edit{condition.start, condition.end, "1" + breaks})
		} else if guards(after) {
			edits = append(edits, edit{condition.start, condition.end, "0" + breaks})
		}
	}
	return edits
}

// arrayLengths returns the first length of each declared array that the file names again.
func arrayLengths(code string) (list []stretch) {
	for _, length := range brackets(code, array) {
		name := length.name[strings.LastIndexAny(length.name, " \t*")+1:]
		if !notArray.MatchString(length.name) && strings.TrimSpace(length.of(code)) != "" && strings.Count(code, name) > 1 {
			list = append(list, length)
		}
	}
	return list
}

// arguments splits the inside of a call's parentheses.
func arguments(code string, call stretch) (list []stretch) {
	start := call.start
	for i := start; i < call.end; i++ {
		switch code[i] {
		case '(', '[':
			i = corpus.Closer(code, i)
		case ',':
			list, start = append(list, stretch{start: start, end: i}), i+1
		}
	}
	return append(list, stretch{start: start, end: call.end})
}

func shorterObjects(code string) (edits []edit) {
	less := func(s stretch, amount string) { edits = append(edits, edit{s.end, s.end, " - " + amount}) }
	for _, length := range arrayLengths(code) {
		less(length, "1")
	}
	for _, call := range brackets(code, allocation) {
		args := arguments(code, call)
		size := args[len(args)-1]
		element := sizeOf.FindString(size.of(code))
		switch {
		case strings.TrimSpace(size.of(code)) == "":
		case strings.HasSuffix(call.name, "calloc") && strings.TrimSpace(args[0].of(code)) != "1":
			less(args[0], "1")
		case element == "":
			less(size, "1")
		case strings.Contains(strings.Replace(size.of(code), element, "", 1), "*"):
			less(size, element)
		}
	}
	return edits
}

func droppedOnes(code string) (edits []edit) {
	for _, size := range slices.Concat(arrayLengths(code), brackets(code, allocation)) {
		for _, at := range plusOne.FindAllStringSubmatchIndex(code[size.start:size.end+1], -1) {
			edits = append(edits, edit{size.start + at[2], size.start + at[3], ""})
		}
	}
	return edits
}

// wrongSizes makes an allocation smaller, a copy larger, or a count of elements one of bytes.
func wrongSizes(code string) (edits []edit) {
	replace := func(calls []stretch, wrong func(operand string) string) {
		for _, call := range calls {
			for _, at := range sizeOf.FindAllStringSubmatchIndex(call.of(code), -1) {
				operand := strings.TrimSpace(call.of(code)[max(at[2], at[4]):max(at[3], at[5])])
				if text := wrong(operand); text != "" {
					edits = append(edits, edit{call.start + at[0], call.start + at[1], "sizeof(" + text + ")"})
				}
			}
		}
	}
	replace(brackets(code, allocation), func(operand string) string {
		switch {
		case strings.HasPrefix(operand, "*"):
			return operand[1:]
		case narrowType.MatchString(operand) || wideType.MatchString(operand):
			return "char"
		}
		return operand + " *"
	})
	replace(brackets(code, bufferCall), func(operand string) string {
		if narrowType.MatchString(operand) {
			return operand + " *"
		}
		return ""
	})
	for _, at := range divisor.FindAllStringSubmatchIndex(code, -1) {
		edits = append(edits, edit{at[2], at[3], ""})
	}
	return edits
}
