// Package diag holds what users are told, in the shape of the JSON output.
// Lines and byte columns start at 1, and an end is exclusive.
package diag

import (
	"strings"

	"fencepost/analysis/internal/base/codes"
	"fencepost/analysis/internal/contract"
)

// IgnoreMark starts the comment that suppresses a finding; its codes follow in square brackets.
const IgnoreMark = "fencepost-ignore"

// Span is a stretch of a file.
type Span struct {
	Line      int `json:"line"`
	Column    int `json:"column"`
	EndLine   int `json:"endLine"`
	EndColumn int `json:"endColumn"`
}

// Finding is one diagnostic.
type Finding struct {
	File string `json:"file"`
	Span
	Function string         `json:"function"`
	Code     string         `json:"code"`
	Severity codes.Severity `json:"severity"`
	Message  string         `json:"message"`
	Related  []Note         `json:"related"`
	Fixes    []Fix          `json:"fixes"`
	Argument int            `json:"-"` // tells apart those of the buffers that one call fills

	Flow    []Note  `json:"-"` // if it rests on a run: its notes and itself, in the order of execution
	Aliases []Alias `json:"-"`
	Excused bool    `json:"-"` // by a comment at a call of its function; no report holds such a finding

	Rests      []contract.Claim `json:"-"` // the contracts that it rests on
	ByContract bool             `json:"-"` // all that it says is that an access holds only by contract
}

// Alias is another place or code at which the fault of a finding may have been
// accepted, by a comment or in a baseline.
type Alias struct {
	File string
	Span
	Function string
	Relation Relation
	Codes    []string
	Hinted   bool // unchecked-access may stand for a hint here, which accepts no fault
}

// Relation says what an alias is to its finding.
type Relation uint8

// The relations.
const (
	Same     Relation = iota // its own place
	Inner                    // a call on the way down to the access or, last, the access
	Outer                    // a call of its function that has no finding
	Reblamed                 // a place that may have been blamed for another kind of fault
)

// Note is a place that explains a finding.
type Note struct {
	File string `json:"file"`
	Span
	Message string `json:"message"`
}

// Fix is a change to the finding's file. At most one is Preferred, and it is
// first; a comment that suppresses the finding never is.
type Fix struct {
	Title     string `json:"title"`
	Preferred bool   `json:"preferred"`
	Edits     []Edit `json:"edits"`
}

// Edit replaces a span.
type Edit struct {
	Span
	NewText string `json:"newText"`
}

// Access is the verdict on one read or write.
type Access struct {
	File     string `json:"file"`
	Line     int    `json:"line"`
	Column   int    `json:"column"`
	Function string `json:"function"`
	Kind     string `json:"kind"`
	Verdict  string `json:"verdict"`
	Contract bool   `json:"contract,omitempty"` // it is conditional, and proved given the contracts
	Reason   string `json:"reason,omitempty"`   // what is missing, for the verdict unknown
	Ordinal  int    `json:"-"`                  // tells apart those of one kind that start at one place, as in `p->next->value`
}

// Hover says what is known of an expression, as paragraphs.
type Hover struct {
	Span
	Paragraphs [][]Text
}

// Text is a run of a paragraph. It is never markup: a renderer escapes it.
type Text struct {
	Text string
	Code bool   // C source
	File string // with Line, where the run links to
	Line int
}

// Quoted returns a paragraph as one string, with its code in quotes as compilers write it.
func Quoted(paragraph []Text) string {
	var b strings.Builder
	for _, run := range paragraph {
		if run.Code {
			b.WriteString("'" + run.Text + "'")
		} else {
			b.WriteString(run.Text)
		}
	}
	return b.String()
}

// Lines returns the hover as plain text, a line for each paragraph.
func (h *Hover) Lines() (lines []string) {
	for _, paragraph := range h.Paragraphs {
		lines = append(lines, Quoted(paragraph))
	}
	return lines
}

// Inlay is the range of a variable, to show after the expression at Span.
type Inlay struct {
	Span
	Label string
}

// Function counts the accesses of the function whose name is at Span.
type Function struct {
	Span
	Name   string
	Proved int // safe or unreachable
	Open   int // all the others

	ByContract int // those of Open that hold by contract
}
