// Package report puts settled results into words, and onto the characters of
// the source that they are about. All that users read of an analysis is worded here.
//
// It decides nothing about memory: it must not know how a verdict was reached,
// only the evidence that comes with it. It does no I/O.
package report

import (
	"cmp"
	"slices"
	"sync"

	"fencepost/analysis/internal/base/codes"
	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/front/build"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/source"
	"fencepost/analysis/internal/tell/diag"
)

// Position is a debug location. Its Line is 0 for nowhere, and its Column may be.
type Position struct {
	File         string
	Line, Column int
}

// Program leads from the names in a result to the source.
type Program interface {
	Position(f ir.Symbol, at ir.Loc) Position
	GlobalPosition(g ir.Symbol) Position
	// Source returns the text that was compiled, the same File each time; nil if it cannot be read.
	Source(file string) *source.File
	// Function returns nil for a function that the program does not define.
	Function(f ir.Symbol) *Function
	// Callers returns the functions that may call f, or a copy of it in another file.
	Callers(f ir.Symbol) []Caller
	// Contract returns the contract that makes a claim, or nil.
	Contract(contract.Claim) *contract.Contract
	// Contracts returns those of a function, a struct or a global, by [contract.Slot.Of].
	Contracts(owner string) []contract.Contract
	// Locate returns where an instruction is. It has to read the function again.
	Locate(f ir.Symbol, instr ir.ID) ir.Loc
}

// Caller is a function that calls another.
type Caller struct {
	*Function
	HandsOn bool            // it leaves some of what the callee needs to its own callers
	Calls   func() []ir.Loc // has to read the function again
}

// Function is a function's result once its callers are settled.
type Function struct {
	Symbol   ir.Symbol
	Name     string
	Position Position // of its definition
	Result   *verdict.Result
	Verdicts []verdict.Verdict // by Result.Accesses; nil if they are as the result says
	Open     bool              // some caller is unknown
}

// Strictness says which accesses draw a warning for lack of a proof.
type Strictness uint8

// The degrees of strictness, from the least.
const (
	Lenient    Strictness = iota
	StrictOpen            // those that do not hold by contract either
	Strict                // all
)

// StrictnessOf returns the greater of what the two options ask for.
func StrictnessOf(strict, strictOpen bool) Strictness {
	switch {
	case strict:
		return Strict
	case strictOpen:
		return StrictOpen
	}
	return Lenient
}

// Options say how to report on one translation unit.
type Options struct {
	Strictness
	Callers bool                 // list the Outer aliases of each finding
	Bounds  []build.BoundsReport // what clang said of the unit
}

// Reporter reports on the functions of one translation unit. It is safe for concurrent use.
type Reporter struct {
	program Program
	options Options

	accessIndex  memo[ir.Symbol, map[Position][]int]
	valueIndex   memo[ir.Symbol, map[Position][]ir.ID]
	suppressions memo[string, map[int][]string]
}

// New returns a Reporter.
func New(program Program, options Options) *Reporter {
	return &Reporter{program: program, options: options}
}

// memo remembers the results of a pure function.
type memo[K comparable, V any] struct{ values sync.Map }

func (m *memo[K, V]) get(key K, compute func() V) V {
	if value, ok := m.values.Load(key); ok {
		return value.(V)
	}
	value := compute()
	m.values.Store(key, value)
	return value
}

// Verdicts returns the final verdict on each of the function's accesses.
func (r *Reporter) Verdicts(fn *Function) []verdict.Verdict {
	verdicts := make([]verdict.Verdict, len(fn.Result.Accesses))
	for i := range verdicts {
		verdicts[i] = fn.settled(i)
	}
	for _, folded := range r.foldedOverruns(fn) {
		verdicts[folded.access] = verdict.OutOfBounds
	}
	return verdicts
}

func (fn *Function) settled(access int) verdict.Verdict {
	if fn.Verdicts != nil {
		return fn.Verdicts[access]
	}
	return fn.Result.Accesses[access].Verdict
}

// Accesses lists the function's accesses, each at the start of its expression.
func (r *Reporter) Accesses(fn *Function) []diag.Access {
	var accesses []diag.Access
	seen := map[diag.Access]int{}
	for i, v := range r.Verdicts(fn) {
		a := fn.Result.Accesses[i]
		at := r.access(fn, a.Site, clues{})
		span := at.span()
		listed := diag.Access{
			File: at.file, Line: span.Line, Column: span.Column,
			Function: fn.Name, Kind: noun(a.Write),
		}
		seen[listed]++
		listed.Ordinal, listed.Verdict, listed.Contract = seen[listed], v.String(), v == verdict.ByContract
		if v == verdict.Unknown {
			listed.Reason = string(a.Reason)
		}
		accesses = append(accesses, listed)
	}
	return accesses
}

// Counts returns how many of the function's accesses are proved, and where its name is.
func (r *Reporter) Counts(fn *Function) diag.Function {
	counts := diag.Function{Span: r.name(fn.Position, fn.Name).span(), Name: fn.Name}
	for _, v := range r.Verdicts(fn) {
		if v <= verdict.Safe {
			counts.Proved++
		} else {
			counts.Open++
		}
		if v == verdict.ByContract {
			counts.ByContract++
		}
	}
	return counts
}

// FunctionAt returns the one of functions whose definition covers a position, or nil.
func (r *Reporter) FunctionAt(file string, line, column int, functions []*Function) *Function {
	text := r.program.Source(file)
	if text == nil {
		return nil
	}
	definition, ok := text.FunctionAt(text.Offset(line, column))
	if !ok {
		return nil
	}
	first, _ := text.Position(definition.Start)
	last, _ := text.Position(definition.NameAt.Start)
	var renamed *Function // by a macro
	for _, fn := range functions {
		if fn.Position.File == file && first <= fn.Position.Line && fn.Position.Line <= last {
			if fn.Name == definition.Name {
				return fn
			}
			renamed = fn
		}
	}
	return renamed
}

// MergeFindings sorts findings by position, and keeps the gravest of those that
// say the same of one expression: as the read and the write in `a[i] += 1` do,
// or a header's function that several files include.
func MergeFindings(findings []diag.Finding) []diag.Finding {
	place := func(a, b diag.Finding) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column),
			cmp.Compare(a.EndLine, b.EndLine), cmp.Compare(a.EndColumn, b.EndColumn), cmp.Compare(Topic(a.Code), Topic(b.Code)), cmp.Compare(a.Argument, b.Argument))
	}
	merged := append([]diag.Finding{}, findings...)
	slices.SortStableFunc(merged, func(a, b diag.Finding) int {
		return cmp.Or(place(a, b), cmp.Compare(gravity(b), gravity(a)), cmp.Compare(b.Message, a.Message))
	})
	return slices.CompactFunc(merged, func(a, b diag.Finding) bool { return place(a, b) == 0 })
}

// boundsCodes are the codes that answer the same question, from the mildest.
var boundsCodes = []string{codes.Unproved, codes.Unchecked, codes.Possible, codes.OutOfBounds}

// Topic is the same for the codes that answer the same question.
func Topic(code string) string {
	if slices.Contains(boundsCodes, code) {
		return ""
	}
	return code
}

func gravity(f diag.Finding) int {
	severity := slices.Index([]codes.Severity{codes.Hint, codes.Warning, codes.Error}, f.Severity)
	rank := 2 * (severity*len(boundsCodes) + slices.Index(boundsCodes, f.Code))
	if f.ByContract {
		rank--
	}
	return rank
}

// MergeAccesses sorts accesses by position, and keeps the worst verdict on an
// access that was seen through several files.
func MergeAccesses(accesses []diag.Access) []diag.Access {
	verdicts := map[string]verdict.Verdict{}
	for v := verdict.Unreachable; v <= verdict.OutOfBounds; v++ {
		verdicts[v.String()] = v
	}
	rank := func(a diag.Access) verdict.Verdict {
		if a.Contract {
			return verdict.ByContract
		}
		return verdicts[a.Verdict]
	}
	place := func(a, b diag.Access) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column),
			cmp.Compare(a.Function, b.Function), cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Ordinal, b.Ordinal))
	}
	merged := append([]diag.Access{}, accesses...)
	slices.SortStableFunc(merged, func(a, b diag.Access) int {
		return cmp.Or(place(a, b), cmp.Compare(rank(b), rank(a)), cmp.Compare(a.Reason, b.Reason))
	})
	return slices.CompactFunc(merged, func(a, b diag.Access) bool { return place(a, b) == 0 })
}
