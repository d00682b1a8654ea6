// Package codes names the kinds of diagnostic and their severities, which both the configuration and the reports use.
package codes

// The diagnostic codes.
const (
	OutOfBounds     = "out-of-bounds"
	Possible        = "possible-out-of-bounds"
	Unchecked       = "unchecked-access"
	Unproved        = "unproved-access"
	SizeOverflow    = "size-overflow"
	UseAfterFree    = "use-after-free"
	OverlappingCopy = "overlapping-copy"
)

// Severity is "error", "warning" or "hint".
type Severity string

// The severities.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	Hint    Severity = "hint"
)
