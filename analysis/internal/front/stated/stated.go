// Package stated finds the contracts that a unit's declarations and its configuration state.
//
// The text tells what is claimed, since an annotation may expand to nothing. The debug info tells the
// slots and their types. Clang is asked for what neither has: the types in a prototype, the value of a
// macro, and whether an #if is true. What cannot be said exactly in the vocabulary is left out.
package stated

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/front/config"
	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/source"
)

// File is what one of the user's files declares. All the units that include it can share it.
type File struct {
	Path string

	size       int
	outer      []source.Declared // functions, and variables with annotations
	members    []member          // with annotations
	arrayTypes []string
}

type member struct {
	source.Declared
	tagged bool // another struct has a member of the name on the same line
}

// Read reads the declarations of a file.
func Read(path string, text *source.File) *File {
	type key struct {
		line      int
		tag, name string
	}
	f, all, count := &File{Path: path, size: len(text.Text)}, text.Declarations(), map[key]int{}
	for _, d := range all {
		switch {
		case d.End == 0:
		case d.Role == source.AsArrayType:
			f.arrayTypes = append(f.arrayTypes, d.Name)
		case d.Role == source.AsMember:
			count[key{d.Line, d.Tag, d.Name}]++
			count[key{d.Line, "*", d.Name}]++
		case d.Role == source.AsFunction || len(d.Annotations) > 0:
			f.outer = append(f.outer, d)
		}
	}
	for _, d := range all {
		if d.Role == source.AsMember && d.End > 0 && len(d.Annotations) > 0 && count[key{d.Line, d.Tag, d.Name}] == 1 {
			f.members = append(f.members, member{d, count[key{d.Line, "*", d.Name}] > 1})
		}
	}
	return f
}

// Unit is what contracts are read from.
type Unit struct {
	Module *llvm.Module
	Files  []*File
	Rules  []config.Rule

	// Respell turns a path in the debug info into that of one of Files, if it is one.
	Respell func(llvm.Pos) llvm.Pos
	// Ask has clang answer the questions in text that is put into the files.
	Ask func(map[string][]Insertion) (map[int]int64, error)
}

// Statements is what a unit states. It is plain data.
type Statements struct {
	// Contracts are sorted, one for a slot. In one from the configuration, Written.Line is the index of its rule.
	Contracts []contract.Contract
	Misfits   []Misfit
	// Watched are the sorted names of the functions and globals whose coming or going could change the above.
	Watched []string
}

// Misfit says why a rule does not fit the function, struct or global that it names.
type Misfit struct {
	Rule      int
	Cause     string
	Prototype bool // the unit has no more of the function
}

// Find returns what the unit states.
func (u Unit) Find() (Statements, error) {
	o := &oracle{numbers: map[question]int{}}
	found := u.find(o)
	if len(o.questions) == 0 {
		return found, nil
	}
	var err error
	if o.answers, err = u.Ask(o.insertions()); err != nil {
		return Statements{}, err
	}
	return u.find(o), nil
}

// finder makes one pass. The first collects the questions, so nothing that is asked may depend on an answer.
type finder struct {
	Unit
	Statements
	oracle     *oracle
	taken      map[contract.Slot]bool
	arrayTypes map[string]bool
	records    []llvm.Record
}

// find goes from the strongest statement to the weakest: the configuration, a definition, the first prototype.
func (u Unit) find(o *oracle) Statements {
	f := &finder{Unit: u, oracle: o, taken: map[contract.Slot]bool{}, arrayTypes: map[string]bool{}}
	for _, file := range u.Files {
		for _, name := range file.arrayTypes {
			f.arrayTypes[name] = true
		}
	}
	for i := range u.Rules {
		f.rule(i)
	}
	f.functions()
	f.globals()
	f.members()
	slices.SortFunc(f.Contracts, func(a, b contract.Contract) int { return a.Compare(b.Slot) })
	slices.SortFunc(f.Misfits, func(a, b Misfit) int { return cmp.Or(a.Rule-b.Rule, cmp.Compare(a.Cause, b.Cause)) })
	slices.Sort(f.Watched)
	f.Misfits, f.Watched = slices.Compact(f.Misfits), slices.Compact(f.Watched)
	return f.Statements
}

func (f *finder) add(claim contract.Claim, from contract.Source, at contract.Position) {
	if !f.taken[claim.Slot] {
		claim.Stated, claim.Tight, f.taken[claim.Slot] = true, true, true
		f.Contracts = append(f.Contracts, contract.Contract{Claim: claim, Source: from, Written: at})
	}
}

// rule applies a line of the configuration to all that bears its name.
func (f *finder) rule(index int) {
	r := f.Rules[index]
	for _, o := range f.owners(r) {
		target := o.result
		if r.Kind != contract.Result {
			target = o.find(cmp.Or(r.Name, r.Owner))
		}
		claim, err := o.claim(target, r)
		if err == nil && f.taken[claim.Slot] && !o.prototype {
			err = errors.New("an earlier line gives it a contract under another name")
		}
		if err == nil {
			f.add(claim, contract.Configuration, contract.Position{Line: index})
		} else if !errors.Is(err, errUnknown) {
			f.Misfits = append(f.Misfits, Misfit{index, fmt.Sprintf("%s: %v", r.Target, err), o.prototype})
		}
	}
}

func (f *finder) owners(r config.Rule) []*owner {
	switch r.Kind {
	case contract.Member:
		return f.structsNamed(r.Owner, r.Name)
	case contract.Global:
		return f.globalNamed(r.Owner, r.By)
	default:
		return f.functionNamed(r.Owner)
	}
}
