package unit

import (
	"context"
	"slices"
	"strings"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/front/build"
	"fencepost/analysis/internal/front/config"
	"fencepost/analysis/internal/front/stated"
	"fencepost/analysis/internal/source"
)

// origin returns nil unless the unit defines the slot. Its Pos is as the file now is.
func (u *Unit) origin(ctx context.Context, slot contract.Slot) *stated.Origin {
	b, err := u.body(ctx)
	if err != nil {
		return nil
	}
	o := stated.Locate(b.module, slot)
	if o != nil {
		o.Pos = u.respell(o.Pos)
	} else if p := b.patch; p != nil {
		if o = stated.Locate(p.base.shelf.resident.module, slot); o != nil {
			o.Pos = p.move(p.base.respell(o.Pos))
		}
	}
	return o
}

// Declaration returns where the name of a slot stands in its function, struct or global; for a result, that of
// the function. It is nowhere unless the unit defines that, and has no column if the text does not show the name.
func (u *Unit) Declaration(ctx context.Context, slot contract.Slot) contract.Position {
	return u.Define(ctx, []contract.Claim{{Var: contract.Var{Slot: slot}}})[0].Position
}

// Rule says a claim by its names in C, for [config.AddContract] or for people. It reports false unless the
// unit defines the slot's function, struct or global, and the configuration has the words for the claim.
func (u *Unit) Rule(ctx context.Context, claim contract.Claim) (config.Rule, bool) {
	o := u.origin(ctx, claim.Slot)
	if o == nil || o.Owner == "" {
		return config.Rule{}, false
	}
	return o.Rule(claim)
}

// Annotation is an edit of one of a unit's texts.
type Annotation struct {
	config.Edit
	Text *Text
}

// Annotate returns the edit that writes a claim on the definition of its slot, with the project's own macro for
// counted_by or its kin. It is nil if no such macro is defined at that place, if none can say the claim there, or
// if the declaration already states something. With a macro to consider, it runs clang on the declarations.
func (u *Unit) Annotate(ctx context.Context, claim contract.Claim) *Annotation {
	o := u.origin(ctx, claim.Slot)
	if o == nil || u.Text(o.Pos.File) == nil {
		return nil
	}
	text := u.Text(o.Pos.File)
	d := o.Declared(text.Source().Declarations())
	r, ok := o.Rule(claim)
	if d == nil || !ok {
		return nil
	}
	var files []*stated.File
	unsaved := Overlay{}
	for _, t := range u.Texts {
		files, unsaved[t.Path] = append(files, t.declarations()), t.Bytes
	}
	spellings := stated.Spellings(r, d, u.ownMacros(), files)
	if len(spellings) == 0 {
		return nil
	}
	question := stated.Insertion{Offset: d.Insert}
	for i, s := range spellings {
		question.Text += "\n#ifdef " + s.Macro + build.AskReached(i+1) + "#endif\n"
	}
	// If clang fails, nothing is known to be defined.
	defined, _ := u.loader.clang.Ask(ctx, u.Job.Command, u.withQuestions(unsaved, map[string][]stated.Insertion{text.Path: {question}}))
	for i, s := range spellings {
		if defined[i+1] == 1 {
			return &Annotation{s.Edit, text}
		}
	}
	return nil
}

// ownMacros returns those of the user's files that are named like annotations, sorted.
func (c *code) ownMacros() (all []stated.Macro) {
	for _, text := range c.Texts {
		set := c.loader.macroSet(text.Path, text.Sum, text.Source)
		for _, name := range set.names {
			if _, _, ok := source.Spells(name); !ok {
				continue
			}
			i := slices.IndexFunc(all, func(m stated.Macro) bool { return m.Name == name })
			if i < 0 {
				i, all = len(all), append(all, stated.Macro{Name: name, Parameters: len(set.byName[name][0].parameters)})
			}
			all[i].Expands = all[i].Expands || slices.ContainsFunc(set.byName[name], func(m macro) bool { return m.replacement != "" })
		}
	}
	slices.SortFunc(all, func(a, b stated.Macro) int { return strings.Compare(a.Name, b.Name) })
	return all
}
