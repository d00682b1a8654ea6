// Package memo remembers what was worked out for a function, and tells exactly
// when that still holds.
//
// Constraints and observations depend on the body alone, so they are found by its digest. An
// outcome also depends on the answers that the analysis got from its
// environment, so it holds while the same questions get the same answers.
package memo

import (
	"maps"
	"slices"
	"sync"

	"fencepost/analysis/internal/base/codec"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/whole/contracts"
	"fencepost/analysis/internal/whole/pointsto"
)

const (
	// maxOutcomes leaves room for the rounds of a cycle in a few programs.
	maxOutcomes = 9

	// An outcome that so many versions of its file have not used is dropped, so that a long session stays flat.
	maxIdleVersions = 4

	// spareBodies earlier bodies are kept for each file, so that undoing an edit costs nothing.
	spareBodies = 32
)

// Outcome is the analysis of a function in one environment. It never changes.
type Outcome struct {
	Result     *verdict.Result
	Summary    *summary.Summary // nil if the analysis gave up
	SummarySum codec.Sum        // set if the outcome was recorded
	trace      trace
}

// Entry is what is known of one body. It is safe for concurrent use.
type Entry struct {
	mu      sync.Mutex
	state   entryState
	changed bool // since it was last saved
}

type entryState struct {
	Digest      codec.Sum
	LastUsed    int // the pack's generation
	Generated   bool
	Constraints *pointsto.Constraints // nil if the body cannot be lowered
	Observed    *contracts.Observations
	Outcomes    []candidate // the last used first; replaced, never changed
}

type candidate struct {
	*Outcome
	Solution codec.Sum // the oracle's answers are known to be the same in this one
	LastUsed int
}

// Constraints returns the body's constraints, and whether they were ever set.
func (e *Entry) Constraints() (*pointsto.Constraints, bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.state.Constraints, e.state.Generated
}

// Observations returns what the body shows of contracts, or nil.
func (e *Entry) Observations() *contracts.Observations {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.state.Observed
}

// SetConstraints records the body's constraints and observations; nil if it cannot be lowered.
func (e *Entry) SetConstraints(c *pointsto.Constraints, observed *contracts.Observations) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.state.Constraints, e.state.Observed, e.state.Generated, e.changed = c, observed, true, true
}

// Find returns the outcome that analysing the body in w would give, if it is known.
func (e *Entry) Find(w World) *Outcome {
	e.mu.Lock()
	candidates, version := e.state.Outcomes, e.state.LastUsed
	e.mu.Unlock()
	for i, c := range candidates {
		solved := c.Solution == w.SolutionSum()
		if !c.trace.namesHold(w) || !solved && !c.trace.answersHold(w.Oracle()) {
			continue
		}
		if i > 0 || !solved || c.LastUsed != version {
			e.promote(c.Outcome, w, false)
		}
		return c.Outcome
	}
	return nil
}

// Record calls analyse with an environment that notes what it is asked, and keeps the outcome.
func (e *Entry) Record(w World, analyse func(verdict.Env) (*Outcome, error)) (*Outcome, error) {
	r := newRecorder(w)
	outcome, err := analyse(r)
	if err != nil {
		return nil, err
	}
	outcome.trace = r.finish()
	if outcome.Summary != nil {
		outcome.SummarySum = codec.Hash(outcome.Summary)
	}
	e.promote(outcome, w, true)
	return outcome, nil
}

func (e *Entry) promote(o *Outcome, w World, isNew bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	outcomes := append(make([]candidate, 0, len(e.state.Outcomes)+1), candidate{o, w.SolutionSum(), e.state.LastUsed})
	for _, c := range e.state.Outcomes {
		if c.Outcome != o && len(outcomes) < maxOutcomes && e.state.LastUsed-c.LastUsed <= maxIdleVersions {
			outcomes = append(outcomes, c)
		}
	}
	e.state.Outcomes, e.changed = outcomes, e.changed || isNew
}

// Pack holds the entries of one file, which go to disk together: a file for
// each function would cost more than many analyses. It is safe for concurrent use.
type Pack struct {
	mu         sync.Mutex
	generation int
	size       int // of its last encoding
	entries    map[codec.Sum]*Entry
}

// DecodePack returns the pack that data encodes; an empty one if it encodes none.
func DecodePack(data []byte) *Pack {
	p := &Pack{size: len(data), entries: map[codec.Sum]*Entry{}}
	if states, err := codec.Decode[[]entryState](data); err == nil {
		for _, state := range *states {
			p.entries[state.Digest] = &Entry{state: state}
			p.generation = max(p.generation, state.LastUsed)
		}
	}
	return p
}

// Entries returns an entry for each body that the file now has, and forgets
// all but the latest of those that it no longer has.
func (p *Pack) Entries(digests []codec.Sum) []*Entry {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.generation++
	entries := make([]*Entry, len(digests))
	for i, digest := range digests {
		if p.entries[digest] == nil {
			p.entries[digest] = &Entry{state: entryState{Digest: digest}}
		}
		entries[i] = p.entries[digest]
		entries[i].mu.Lock()
		entries[i].state.LastUsed = p.generation
		entries[i].mu.Unlock()
	}
	if keep := len(digests) + spareBodies; len(p.entries) > keep {
		latestFirst := func(a, b *Entry) int { return b.state.LastUsed - a.state.LastUsed }
		for _, e := range slices.SortedFunc(maps.Values(p.entries), latestFirst)[keep:] {
			delete(p.entries, e.state.Digest)
		}
	}
	return entries
}

// EncodeChanged returns the encoded pack, or nil if it has learnt nothing since the last call.
func (p *Pack) EncodeChanged() []byte {
	p.mu.Lock()
	states, changed := make([]entryState, 0, len(p.entries)), false
	for _, e := range p.entries {
		e.mu.Lock()
		states, changed = append(states, e.state), changed || e.changed
		e.changed = false
		e.mu.Unlock()
	}
	size := p.size
	p.mu.Unlock()
	if !changed {
		return nil
	}
	data := codec.Append(make([]byte, 0, size+size/8), &states)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.size = len(data)
	return data
}
