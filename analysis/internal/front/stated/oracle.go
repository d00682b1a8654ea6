package stated

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fencepost/analysis/internal/front/build"
)

// Insertion is text that goes into a file at an offset.
type Insertion struct {
	Offset int
	Text   string
}

// scope is a place between two declarations, where names mean what they do in the first.
type scope struct {
	path   string
	offset int
	params string // the parameters that are in sight too
}

// question asks for the value of an expression. Without one, it asks whether the offset is compiled.
type question struct {
	scope
	expression string
}

// oracle collects questions until it has answers.
type oracle struct {
	questions []question
	numbers   map[question]int
	answers   map[int]int64
}

func (o *oracle) value(at scope, expression string) (int64, bool) {
	q := question{at, expression}
	if o.numbers[q] == 0 {
		o.questions = append(o.questions, q)
		o.numbers[q] = len(o.questions)
	}
	value, ok := o.answers[o.numbers[q]]
	return value, ok
}

func (o *oracle) reaches(path string, offset int) bool {
	_, ok := o.value(scope{path: path, offset: offset}, "")
	return ok
}

// insertions returns the questions by file, in the order of their offsets. Those of a scope make up a function.
func (o *oracle) insertions() map[string][]Insertion {
	byFile, bodies := map[string][]Insertion{}, map[scope]string{}
	var scopes []scope
	for i, q := range o.questions {
		if q.expression == "" {
			byFile[q.path] = append(byFile[q.path], Insertion{q.offset, build.AskReached(i + 1)})
			continue
		}
		if bodies[q.scope] == "" {
			scopes = append(scopes, q.scope)
		}
		bodies[q.scope] += build.AskValue(i+1, q.expression)
	}
	for i, s := range scopes {
		text := fmt.Sprintf("\n\nstatic void %sscope%d(%s) {%s}", build.Marker, i, cmp.Or(s.params, "void"), bodies[s])
		byFile[s.path] = append(byFile[s.path], Insertion{s.offset, text})
	}
	for _, list := range byFile {
		slices.SortStableFunc(list, func(a, b Insertion) int { return a.Offset - b.Offset })
	}
	return byFile
}

// The values of __builtin_classify_type.
const (
	classInteger = 1
	classChar    = 2
	classEnum    = 3
	classBool    = 4
	classPointer = 5
	classReal    = 8
	classStruct  = 12
)

// typeOf asks for the type of an expression, and for so many levels of what it points to.
func (o *oracle) typeOf(at scope, expression string, levels int) (t cType) {
	ask := func(format string) int64 {
		value, _ := o.value(at, strings.ReplaceAll(format, "@", "(*(__typeof__("+expression+") *)0)"))
		return value
	}
	class, decayed := ask("__builtin_classify_type(@)"), ask("!__builtin_types_compatible_p(__typeof__(@), __typeof__(&*@))")
	t.size, t.unsigned, t.ofStructs = ask("sizeof @"), ask("(__typeof__(@))-1 > 0") == 1, ask("__builtin_classify_type(*@)") == classStruct
	for level := range levels {
		t.elements = append(t.elements, ask("sizeof "+strings.Repeat("*", level+1)+"@"))
	}
	switch class {
	case 0:
	case classInteger, classChar, classEnum, classBool:
		t.class = integer
	case classPointer:
		if t.class, t.unsigned = pointer, false; decayed == 1 {
			t.class = array
		}
	case classReal:
		t.class = floating
	default:
		t.class = other
	}
	return t
}
