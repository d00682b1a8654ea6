package source

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// declarator is what stands between two commas of a declaration. Its numbers are indexes of tokens, or -1.
type declarator struct {
	name, typeName int
	gap            int // before which a missing name belongs
	stars          int
	nested         bool // the name is in parentheses, as in `(*p)[3]`
	typedef        bool
	lengths        [][]string // in the brackets after the name
	lengthsEnd     int
	calls          []call
	annotations    []placed

	typed bool  // the type has been named
	names []int // the words since then, or since the last star
}

// call is a name before parentheses: a function, or a macro.
type call struct{ name, open int }

type placed struct {
	Annotation
	index, stars int // the stars are those before it
}

var (
	qualifiers = WordSet(`const volatile restrict __restrict __restrict__ __const __const__ __volatile__ _Atomic static extern register auto
		inline __inline __inline__ _Noreturn _Thread_local thread_local __thread constexpr __extension__ _Nullable _Nonnull _Null_unspecified`)
	basicTypes = WordSet("void char short int long float double signed unsigned _Bool bool _Complex __int128 __signed__")
	typeMakers = WordSet("typeof __typeof__ __typeof _Atomic _BitInt")
	directions = regexp.MustCompile(`^(IN|OUT|INOUT|CONST|_[A-Z]\w*_|__(in|out|inout)(_opt)?)$`) // Windows puts these before a type
)

// UnnamedAt is the name that [Declared.Text] has for a parameter without one.
func UnnamedAt(index int) string { return Unnamed + strconv.Itoa(index) }

// readDeclarator takes the type for named if typed is set.
func (f *File) readDeclarator(start, end int, typed bool) *declarator {
	d := &declarator{name: -1, typeName: -1, gap: -1, typed: typed}
	i, closed := start, false
	for ; i < end && !strings.ContainsRune("=:;", rune(f.punctuator(i))); i = max(i+1, f.declaratorStep(d, i, closed)) {
		if f.punctuator(i) == ')' && !closed {
			closed = true
			d.choose(f, i)
		}
	}
	d.choose(f, min(i, end))
	return d
}

// declaratorStep reads one token or group, and returns the index of the next.
func (f *File) declaratorStep(d *declarator, i int, closed bool) int {
	next := f.after(i)
	switch f.punctuator(i) {
	case '*', '^':
		d.stars, d.typed, d.names = d.stars+1, true, nil
	case '(':
		if f.opensDeclarator(i) && !closed {
			d.nested = true
			return i + 1
		}
		if f.isName(i+1) && next == i+3 && f.Spell(next) == "(" {
			d.calls = append(d.calls, call{i + 1, next})
		}
	case '[':
		if f.Spell(i+1) == "[" {
			d.annotate(i, f.annotationsIn(i+2, next-2)...)
		} else if !closed && next > i+1 {
			d.choose(f, i)
			d.length(f, i+1, next-1)
		}
	case 0:
		if f.isName(i) {
			return f.declaratorWord(d, i)
		}
	}
	return next
}

// opensDeclarator tells the parenthesis of `int (*f)(int)` and `int (CALL *f)(int)` from that of `f(T *p)`.
func (f *File) opensDeclarator(open int) bool {
	if f.Spell(open) != "(" {
		return false
	}
	return f.Spell(open+1) == "*" || f.Spell(open+1) == "^" ||
		f.isName(open+1) && !f.isPlain(open+1) && f.Spell(open+2) == "*" && f.Spell(f.after(open)) == "("
}

func (f *File) declaratorWord(d *declarator, i int) int {
	word, grouped := f.Spell(i), f.Spell(i+1) == "("
	switch {
	case grouped && attributeWords[word]:
		d.annotate(i, f.annotationsIn(i+2, f.after(i+1))...)
		return f.after(i + 1)
	case grouped && typeMakers[word]:
		d.typed, d.names = true, nil
		return f.after(i + 1)
	case qualifiers[word]:
	case word == "typedef":
		d.typedef = true
	case basicTypes[word]:
		d.typed, d.typeName, d.names = true, -1, nil
	case word == "struct" || word == "union" || word == "enum":
		if d.typed, d.typeName, d.names = true, -1, nil; f.isName(i+1) && !attributeWords[f.Spell(i+1)] {
			return i + 2
		}
	default:
		if a, next, ok := f.annotation(i, false); ok {
			d.annotate(i, a)
			return next
		}
		return f.declaratorName(d, i)
	}
	return i + 1
}

// declaratorName reads a word that is the name, a type or a macro.
func (f *File) declaratorName(d *declarator, i int) int {
	switch {
	case f.Spell(i+1) == "(" && !f.opensDeclarator(i+1):
		end := f.after(i + 1)
		switch {
		case f.Spell(i+2) == "(" && f.after(i+2) == end-1 && f.isName(i-1): // int f PROTO((int n))
			d.calls = append(d.calls, call{i - 1, i + 2})
		case end == i+4 && f.Spell(end) == "(": // T (f)(int n)
			d.typed = true
			return i + 1
		default:
			d.calls = append(d.calls, call{i, i + 1})
		}
		return end
	case d.typed:
		d.names = append(d.names, i)
	case !directions.MatchString(f.Spell(i)) || !f.isName(i+1):
		d.typed, d.typeName = true, i
	}
	return i + 1
}

// isPlain reports whether a word is not spelled like a macro.
func (f *File) isPlain(i int) bool {
	word := f.Spell(i)
	return word != strings.ToUpper(word) && word[0] != '_'
}

// choose picks the name among the words before a token, unless that is done.
func (d *declarator) choose(f *File, gap int) {
	if d.gap >= 0 {
		return
	}
	d.gap = gap
	for _, i := range slices.Backward(d.names) {
		word := strings.ToLower(f.Spell(i))
		if f.isPlain(i) || d.name < 0 && word != "optional" && (len(d.names) == 1 || !strings.Contains(word, "unused")) {
			d.name = i
		}
		if f.isPlain(i) {
			return
		}
	}
}

func (d *declarator) annotate(index int, annotations ...Annotation) {
	for _, a := range annotations {
		d.annotations = append(d.annotations, placed{a, index, d.stars})
	}
}

// length reads the inside of brackets, as in `a[static n]` and `a[__counted_by(n)]`.
func (d *declarator) length(f *File, start, end int) {
	for start < end {
		if a, next, ok := f.annotation(start, false); ok {
			d.annotate(start, a)
			start = next
		} else if qualifiers[f.Spell(start)] {
			start++
		} else {
			break
		}
	}
	d.lengths, d.lengthsEnd = append(d.lengths, f.words(start, end)), end+1
}
