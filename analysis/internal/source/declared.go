package source

import (
	"slices"
	"sort"
	"strings"
)

// Role is what kind of thing a name is declared as.
type Role uint8

// The roles.
const (
	AsVariable Role = iota // or as a parameter
	AsFunction
	AsMember
	AsArrayType // by a typedef
)

// Declared is a name in a declaration. Without the preprocessor and the typedefs, both the name and
// its role are guesses, so one declarator may give several. The debug info tells which are true.
type Declared struct {
	Place
	Name        string // empty for a parameter without one
	Role        Role
	Annotations []Annotation // of a function: on its result, and on itself
	Insert      int          // the offset at which one more annotation would go; 0 if there is no such place
	Suffix      bool         // that is after the name

	Params []Declared // of a function; nil also if an #if divides them
	Tag    string     // of a member's struct

	// Of a parameter.
	Text string // its declaration, with [Unnamed] and its index for a name if it has none
	Type string // the typedef that is all of its type

	End         int  // the offset after the whole declaration; 0 in the body of a function
	Conditional bool // it stands under an #if, or one divides it
}

// Unnamed starts the names that are made up for parameters.
const Unnamed = "__fencepost_parameter"

// Declarations returns the functions, variables and array types outside all bodies, and the
// members of all structs, in the order of the text. It reads them again on each call.
func (f *File) Declarations() (all []Declared) {
	tokens := f.Tokens()
	for _, it := range f.items() {
		start, _ := f.TokenAt(it.Start)
		end, _ := f.TokenAt(it.End - 1)
		if end == len(tokens) {
			continue
		}
		head := end
		if it.name >= 0 {
			head = int(tokens[end].Match)
		}
		from := len(all)
		all = f.members(f.declarators(all, start, head), start, head)
		for i := range all[from:] {
			all[from+i].End = it.End
			all[from+i].Conditional = f.isConditional(it.Start) || f.divides(start, head)
		}
		all = f.members(all, head, end)
	}
	return all
}

// Member returns the member of a name on a line. It reports false if there are several, since debug info has no column to choose by.
func (f *File) Member(line int, name string) (Declared, bool) {
	found := f.memberIndex()[memberKey{line, name}]
	if len(found) != 1 {
		return Declared{}, false
	}
	return found[0], true
}

type memberKey struct {
	line int
	name string
}

func (f *File) indexMembers() map[memberKey][]Declared {
	index := map[memberKey][]Declared{}
	for _, d := range f.members(nil, 0, len(f.Tokens())) {
		if d.Suffix || len(d.Annotations) > 0 {
			index[memberKey{d.Line, d.Name}] = append(index[memberKey{d.Line, d.Name}], d)
		}
	}
	return index
}

// members adds those of the structs that are defined between two tokens.
func (f *File) members(all []Declared, start, end int) []Declared {
	tokens := f.Tokens()
	for i := start; i < end; i++ {
		if string(f.Text[tokens[i].Start:tokens[i].End]) != "struct" {
			continue
		}
		tag, brace := "", i+1
		for brace < end && (f.isName(brace) || f.Spell(brace) == "[" && f.Spell(brace+1) == "[") {
			if f.Spell(brace+1) == "(" || !f.isName(brace) {
				tag, brace = "(", f.after(brace+1)
				if f.Spell(brace) == "]" {
					brace++
				}
			} else {
				tag, brace = f.Spell(brace), brace+1
			}
		}
		if brace >= end || f.punctuator(brace) != '{' || tag == "(" && !attributeWords[f.Spell(i+1)] && f.Spell(i+2) != "(" {
			continue // in `struct s f(void) {`, the brace is the function's
		}
		for _, part := range f.split(brace+1, f.after(brace)-1, ';') {
			for _, d := range f.declarators(nil, part.Start, part.End) {
				if d.Role == AsVariable {
					d.Role, d.Tag = AsMember, strings.TrimPrefix(tag, "(")
					all = append(all, d)
				}
			}
		}
	}
	return all
}

// declarators adds the names that one declaration declares.
func (f *File) declarators(all []Declared, start, end int) []Declared {
	typedef := false
	for n, part := range f.split(start, end, ',') {
		d := f.readDeclarator(part.Start, part.End, n > 0)
		divided := len(d.annotations) > 0 && f.divides(part.Start, part.End)
		if typedef = typedef || d.typedef; typedef {
			if d.name >= 0 && len(d.lengths) > 0 {
				all = append(all, Declared{Place: f.place(d.name), Name: f.Spell(d.name), Role: AsArrayType})
			}
			continue
		}
		for _, c := range d.calls {
			function := f.declared(d, c.name, divided)
			function.Role, function.Params = AsFunction, f.parameters(c.open)
			all = append(all, function)
		}
		if d.name >= 0 {
			all = append(all, f.declared(d, d.name, divided))
		}
	}
	return all
}

// declared leaves out the annotations of inner pointers, as in `char *__counted_by(n) *out`.
func (f *File) declared(d *declarator, name int, divided bool) Declared {
	result := Declared{Place: f.place(name), Name: f.Spell(name)}
	array := name == d.name && len(d.lengths) > 0
	for _, a := range d.annotations {
		onFunction := a.Says == Accesses || a.Says == TakesString
		if onFunction || a.stars == 0 || a.index > name || a.stars == d.stars && !array {
			a.Conditional = divided
			result.Annotations = append(result.Annotations, a.Annotation)
		}
	}
	switch {
	case array:
		result.Insert, result.Suffix = int(f.Tokens()[d.lengthsEnd-1].End), true
	case d.stars > 0 && !d.nested:
		result.Insert = result.Offset
	}
	return result
}

func (f *File) parameters(open int) (params []Declared) {
	end := f.after(open) - 1
	if f.divides(open, end) {
		return nil
	}
	for n, part := range f.split(open+1, end, ',') {
		words := f.words(part.Start, part.End)
		if len(words) == 1 && (words[0] == "void" || words[0] == "...") {
			break
		}
		d := f.readDeclarator(part.Start, part.End, false)
		if d.name < 0 && len(d.calls) > 0 && f.isPlain(d.calls[0].name) { // as in `int compare(int, int)`
			d.name = d.calls[0].name
		}
		var p Declared
		if d.name >= 0 {
			p = f.declared(d, d.name, false)
		} else {
			d.name = d.gap - 1
			p = f.declared(d, d.name, false)
			p.Name, p.Place, p.Insert = "", f.place(part.Start), 0
			words = slices.Insert(words, d.gap-part.Start, UnnamedAt(n))
		}
		if p.Suffix {
			p.Insert, p.Suffix = 0, false // the brackets have their say
		}
		if len(d.lengths) > 0 && len(d.lengths[0]) > 0 {
			p.Annotations = append(p.Annotations, Annotation{Place: p.Place, Says: Lengths, Args: d.lengths})
		}
		if d.stars == 0 && len(d.lengths) == 0 && d.typeName >= 0 {
			p.Type = f.Spell(d.typeName)
		}
		p.Text = strings.Join(words, " ")
		params = append(params, p)
	}
	return params
}

// directivesFrom returns the directives that start at an offset or later.
func (f *File) directivesFrom(offset int) []Directive {
	all := f.Directives()
	return all[sort.Search(len(all), func(i int) bool { return all[i].Start >= offset }):]
}

// divides reports whether a directive stands between two tokens.
func (f *File) divides(first, last int) bool {
	tokens := f.Tokens()
	later := f.directivesFrom(int(tokens[first].Start))
	return len(later) > 0 && later[0].Start < int(tokens[min(last, len(tokens)-1)].Start)
}

func (f *File) isConditional(offset int) bool {
	later := f.directivesFrom(offset)
	return len(later) > 0 && later[0].Depth > 0
}

// PlainBodies returns what stands between the braces of the functions, where that has no directive.
func (f *File) PlainBodies() (bodies []Range) {
	tokens := f.Tokens()
	for _, it := range f.items() {
		if end, _ := f.TokenAt(it.End - 1); it.name >= 0 && end < len(tokens) && tokens[end].Match >= 0 && !f.divides(int(tokens[end].Match), end) {
			bodies = append(bodies, Range{int(tokens[tokens[end].Match].End), it.End - 1})
		}
	}
	return bodies
}
