package unit

import (
	"context"
	"maps"
	"slices"
	"strings"

	"fencepost/analysis/internal/base/codec"
	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/front/config"
	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/front/stated"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/source"
)

// Stated returns the contracts that the unit's declarations and its configuration state of the functions,
// structs and globals that it defines or uses. They are sorted by slot, one for each.
func (u *Unit) Stated() []contract.Contract {
	all := slices.Clone(u.Statements.Contracts)
	for i, c := range all {
		if c.Source == contract.Configuration {
			r := u.Config.Contracts[c.Written.Line]
			all[i].Written = contract.Position{File: u.Config.Path, Line: r.Line, Column: r.Column}
		}
	}
	return all
}

func (j Job) rules() []config.Rule {
	if j.Config == nil {
		return nil
	}
	return j.Config.Contracts
}

// rulesSum leaves out where the rules stand, so that other edits of the configuration compile nothing again.
func (j Job) rulesSum() codec.Sum {
	rules := slices.Clone(j.rules())
	for i := range rules {
		rules[i].Line, rules[i].Column = 0, 0
	}
	return codec.Hash(&rules)
}

func (c *code) readStatements(ctx context.Context, req Request, out compiled) (err error) {
	u := stated.Unit{Module: out.module, Rules: req.Job.rules(), Respell: c.respell}
	// What is read of a header is kept for the other units.
	u.Files = append(u.Files, stated.Read(c.Texts[0].Path, c.Texts[0].Source()))
	for _, text := range c.Texts[1:] {
		u.Files = append(u.Files, text.declarations())
	}
	u.Ask = func(questions map[string][]stated.Insertion) (map[int]int64, error) {
		cmd := req.Job.Command
		cmd.Flags = out.Flags
		return c.loader.clang.Ask(ctx, cmd, c.withQuestions(req.Overlay, questions))
	}
	found, err := u.Find()
	if err != nil {
		return err
	}
	// Its names are views of the IR, which a packed unit lets go.
	owned, err := codec.Decode[stated.Statements](codec.Append(nil, &found))
	if err == nil {
		c.Statements = *owned
	}
	return err
}

// withQuestions also empties the bodies of the main file, which are most of clang's work.
func (c *code) withQuestions(unsaved Overlay, questions map[string][]stated.Insertion) Overlay {
	overlay := Overlay{}
	for i, text := range c.Texts {
		_, overlaid := unsaved.find(text.Path)
		if i > 0 && !overlaid && questions[text.Path] == nil {
			continue
		}
		content := slices.Clone(text.Bytes)
		var bodies []source.Range
		if i == 0 {
			bodies = text.Source().PlainBodies()
		}
		for _, body := range bodies {
			copy(content[body.Start:], strings.Repeat(" ", body.End-body.Start))
		}
		var edited []byte
		from := 0
		for _, q := range questions[text.Path] {
			edited, from = append(append(edited, content[from:q.Offset]...), q.Text...), q.Offset
		}
		overlay[text.Path] = append(edited, content[from:]...)
	}
	return overlay
}

// patchStatements takes over those of the baseline, since an edit of bodies changes no declaration.
// It fails if the edit brings in or leaves out a name that they depend on.
func (c *code) patchStatements(p *patch) bool {
	if !maps.Equal(c.watchedNames(p.base.Statements.Watched), p.base.watchedNames(p.base.Statements.Watched)) {
		return false
	}
	c.Statements = p.base.Statements
	c.Statements.Contracts = slices.Clone(c.Statements.Contracts)
	for i := range c.Statements.Contracts {
		if at := &c.Statements.Contracts[i].Written; p.inFile(llvm.Pos{File: at.File}) {
			at.Line = p.movedDeclaration(at.Line)
		}
	}
	return true
}

// watchedNames returns those of some sorted names that the unit uses without defining them, or has as globals.
func (c *code) watchedNames(watched []string) map[ir.Symbol]bool {
	found := map[ir.Symbol]bool{}
	note := func(name string, symbol ir.Symbol) {
		if _, ok := slices.BinarySearch(watched, name); ok {
			found[symbol] = true
		}
	}
	for _, symbol := range c.Link.Uses {
		note(string(symbol), symbol)
	}
	for _, g := range c.Globals {
		note(g.Name, g.Symbol)
	}
	return found
}

// movedDeclaration is [edit.moved] for a line that may be in the head of a changed function.
func (e *edit) movedDeclaration(line int) int {
	if i := blockAt(e.before, line); i >= 0 && line <= e.before[i].last {
		return line + e.after[i].first - e.before[i].first
	}
	return e.moved(line)
}
