package analysis

import (
	"fencepost/analysis/internal/base/codes"
	"fencepost/analysis/internal/tell/diag"
)

// What users are told. Lines and byte columns start at 1; an end is exclusive.
type (
	// Span is a stretch of a file.
	Span = diag.Span
	// Severity is "error", "warning" or "hint".
	Severity = codes.Severity
	// Finding is one diagnostic.
	Finding = diag.Finding
	// Note is a place that explains a finding.
	Note = diag.Note
	// Alias is another place or code at which a finding may have been accepted.
	Alias = diag.Alias
	// Relation says what an alias is to its finding.
	Relation = diag.Relation
	// Fix is a change that removes a finding.
	Fix = diag.Fix
	// Edit replaces a span.
	Edit = diag.Edit
	// Access is the verdict on one read or write.
	Access = diag.Access
	// Hover says what is known of an expression.
	Hover = diag.Hover
	// Text is a run of a hover's paragraph.
	Text = diag.Text
	// Inlay is the range of a variable.
	Inlay = diag.Inlay
	// Function counts a function's accesses.
	Function = diag.Function
	// Contract is what a parameter, result, member or global is taken to hold.
	Contract = diag.Contract
	// Point is a place in a file.
	Point = diag.Point
	// Change is an edit of one file.
	Change = diag.Change
)

// The severities.
const (
	Error   = codes.Error
	Warning = codes.Warning
	Hint    = codes.Hint
)

// What an alias is to its finding.
const (
	Same     = diag.Same
	Inner    = diag.Inner
	Outer    = diag.Outer
	Reblamed = diag.Reblamed
)

// Options are the user's own choices, from flags or editor settings.
type Options struct {
	Clang    string   // empty: search for one
	BuildDir string   // where compile_commands.json is; empty: search for it
	Flags    []string // added to every compile command
	FlagsDir string   // what relative paths in Flags start from; empty: the working folder
	Strict   bool     // warn of every access that is not proved
	Jobs     int      // 0: one for each processor
	NoCache  bool
	CacheDir string // empty: under the user's cache folder

	StrictOpen bool // as Strict, but what holds by contract passes; Strict overrides it
}

// Request says what to check.
type Request struct {
	Paths         []string // files and folders
	Accesses      bool     // fill Report.Accesses
	Contracts     bool     // fill Report.Contracts
	Callers       bool     // add the Outer aliases to each finding, which a baseline needs
	Shard, Shards int      // report only part Shard (from 1) of Shards; 0 for all
	Progress      Progress
	Overlay       map[string][]byte // by absolute path, text to use in place of the file's
}

// Progress is told how many of the files are done. It may be nil.
type Progress func(done, total int)

// Report is the result of a check, in the shape of the JSON output.
// A file is named as in the request if it is there, else by a path that is
// relative if it is below the working folder.
type Report struct {
	Version  int         `json:"version"`
	Findings []Finding   `json:"findings"`
	Accesses []Access    `json:"accesses"`
	Errors   []FileError `json:"errors"`
	Withheld []FileError `json:"withheld,omitempty"` // the files whose compile commands cost proofs
	Stats    Stats       `json:"stats"`

	Contracts []Contract `json:"contracts,omitempty"`
}

// FileError says why a file could not be analysed, or not as its build compiles it.
type FileError struct {
	File    string `json:"file"`
	Message string `json:"message"`
}

// Stats counts the work of a check.
type Stats struct {
	Files        int `json:"files"`
	Functions    int `json:"functions"`
	Analysed     int `json:"analysed"`
	Reused       int `json:"reused"`
	OverBudget   int `json:"overBudget"`
	Instructions int `json:"instructions"`
	Accesses     int `json:"accesses"`
	Safe         int `json:"safe"`
	Conditional  int `json:"conditional"`
	ByContract   int `json:"byContract"` // those of Conditional that are proved given the contracts
	Unreachable  int `json:"unreachable"`
	Open         int `json:"open"` // neither safe, unreachable nor in bounds by contract
}
