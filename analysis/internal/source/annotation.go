package source

import (
	"regexp"
	"strings"
)

// Says is the kind of thing that an annotation states.
type Says uint8

// What annotations say, with their arguments.
const (
	CountedBy  Says = iota // the number of elements
	SizedBy                // the number of bytes
	EndedBy                // the pointer to the end
	Terminated             // none
	Single                 // none
	NonString              // none
	Between                // the least and the greatest value
	Lengths                // those in the brackets of an array parameter, outermost first

	// These stand on a function, and number its parameters from 1.
	Accesses    // the pointer, and perhaps its count
	TakesString // the pointer
)

// Annotation is a statement on bounds in a declaration. It is known by its spelling, whatever that expands to.
type Annotation struct {
	Place
	Word        string // as it is spelled
	Says        Says
	Args        [][]string // the tokens of each
	Conditional bool       // an #if divides its declaration, so it may be left out of that
}

// Place is where a token starts.
type Place struct{ Offset, Line, Column int }

func (f *File) place(index int) Place {
	offset := int(f.Tokens()[index].Start)
	line, column := f.Position(offset)
	return Place{offset, line, column}
}

// spellings are tried in order. They match a word in lower case, without the underscores around it.
var spellings = []struct {
	says    Says
	pattern *regexp.Regexp
}{
	{CountedBy, regexp.MustCompile(`(^|_)counted_by(_or_null|_ptr)?$`)},
	{SizedBy, regexp.MustCompile(`(^|_)sized_by(_or_null)?$`)},
	{EndedBy, regexp.MustCompile(`(^|_)ended_by(_or_null)?$`)},
	{Terminated, regexp.MustCompile(`(^|_)(null_terminated|terminated_by)$`)},
	{Single, regexp.MustCompile(`(^|_)single$`)},
	{NonString, regexp.MustCompile(`(^|_)nonstring$`)},
	{Accesses, regexp.MustCompile(`(^|_)access$`)},
	{TakesString, regexp.MustCompile(`(^|_)null_terminated_string_arg$`)},
}

// salSpellings are those of Microsoft's annotation language, in its three generations.
var salSpellings = []struct {
	says    Says
	pattern *regexp.Regexp
}{
	{CountedBy, regexp.MustCompile(`^_(In_reads|Out_writes|Inout_updates|Ret_writes|Field_size)(_to|_all|_part|_full)?(_opt|_maybenull)?(_z)?_$`)},
	{SizedBy, regexp.MustCompile(`^_(In_reads|Out_writes|Inout_updates|Ret_writes|Field_size)_bytes(_to|_all|_part|_full)?(_opt|_maybenull)?_$`)},
	{EndedBy, regexp.MustCompile(`^_(In_reads|Out_writes)_to_ptr(_opt)?(_z)?_$`)},
	{Terminated, regexp.MustCompile(`^(_(In|Inout|Ret|Field)(_opt|_maybenull)?_z_|__(in|inout)_z(_opt)?)$`)},
	{Between, regexp.MustCompile(`^_(In|Ret|Field)_range_$`)},
	{CountedBy, regexp.MustCompile(`^_((Pre|Post)_(read|writ)able_size|(In|Out|Inout|Ret)(_opt)?(_z)?_(count|cap)(_c)?)_$`)},
	{SizedBy, regexp.MustCompile(`^_((Pre|Post)_(read|writ)able_byte_size|(In|Out|Inout|Ret)(_opt)?(_z)?_byte(count|cap)(_c)?)_$`)},
	{CountedBy, regexp.MustCompile(`^__(in|out|inout|field)_ecount(_part|_full)?(_z)?(_opt)?$`)},
	{SizedBy, regexp.MustCompile(`^__(in|out|inout|field)_bcount(_part|_full)?(_z)?(_opt)?$`)},
}

var (
	// lastParts spare nearly all words the patterns.
	lastParts   = WordSet("by null ptr terminated single nonstring access arg")
	accessModes = WordSet("read_only write_only read_write none")
)

// Spells returns what a word says if it is used as an annotation, and whether it is one of SAL.
func Spells(word string) (says Says, sal, ok bool) {
	if len(word) > 2 && word[0] == '_' && (word[len(word)-1] == '_' || strings.Contains(word, "count") || strings.Contains(word, "_z")) {
		for _, s := range salSpellings {
			if s.pattern.MatchString(word) {
				return s.says, true, true
			}
		}
	}
	word = strings.Trim(word, "_")
	if lastParts[strings.ToLower(word[strings.LastIndexByte(word, '_')+1:])] {
		for _, s := range spellings {
			if s.pattern.MatchString(strings.ToLower(word)) {
				return s.says, false, true
			}
		}
	}
	return 0, false, false
}

// annotation reads the one that starts at a token, and returns the index after it.
// Outside an attribute, a word without arguments counts only if it cannot well be a name.
func (f *File) annotation(i int, inAttribute bool) (a Annotation, next int, ok bool) {
	word := f.Spell(i)
	says, sal, ok := Spells(word)
	if !ok {
		return a, 0, false
	}
	a, next = Annotation{Place: f.place(i), Word: word, Says: says}, i+1
	bare := says == Single || says == NonString || says == Terminated && !strings.Contains(strings.ToLower(word), "_by")
	if bare {
		reserved := word[0] == '_'
		macro := word == strings.ToUpper(word) && (says != Single || f.Spell(i-1) == "*" && f.isName(next))
		return a, next, inAttribute || sal || reserved || macro
	}
	if f.Spell(next) != "(" || f.after(next) == next+1 {
		return a, 0, false
	}
	open := next
	if next = f.after(open); says == Accesses && f.Spell(open+1) == "(" {
		open++ // as in glibc's __attr_access((__read_only__, 1, 2))
	}
	for _, arg := range f.split(open+1, f.after(open)-1, ',') {
		a.Args = append(a.Args, f.words(arg.Start, arg.End))
	}
	if len(a.Args) == 0 {
		return a, 0, false
	}
	switch first := strings.Join(a.Args[0], " "); says {
	case Terminated:
		return a, next, first == "0" || first == `'\0'` || first == "NULL"
	case Accesses:
		a.Args = a.Args[1:]
		return a, next, accessModes[strings.Trim(first, "_")] && len(a.Args) > 0
	case Between:
		return a, next, len(a.Args) == 2
	default:
		return a, next, true
	}
}

// annotationsIn reads those in a list of attributes.
func (f *File) annotationsIn(start, end int) (found []Annotation) {
	for i := start; i < end; i++ {
		if a, next, ok := f.annotation(i, true); ok {
			found, i = append(found, a), next-1
		} else if f.isName(i) && f.Spell(i+1) == "(" {
			i = f.after(i+1) - 1
		}
	}
	return found
}

func (f *File) isName(i int) bool { return i >= 0 && i < len(f.Tokens()) && f.Tokens()[i].Kind == Name }

// after returns the index after a token, or after the group that it opens.
func (f *File) after(i int) int { return max(i, int(f.Tokens()[i].Match)) + 1 }

// split cuts the tokens from start up to end at a separator outside brackets. The ranges count tokens, and none is empty.
func (f *File) split(start, end int, separator byte) (parts []Range) {
	for i := start; start < end; {
		if i < end && f.punctuator(i) != separator {
			i = f.after(i)
			continue
		}
		if i > start {
			parts = append(parts, Range{start, min(i, end)})
		}
		i++
		start = i
	}
	return parts
}

func (f *File) words(start, end int) (words []string) {
	for i := start; i < end; i++ {
		words = append(words, f.Spell(i))
	}
	return words
}
