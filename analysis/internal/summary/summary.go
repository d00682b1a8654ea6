// Package summary holds what callers need to know of a function, as plain data.
package summary

// Summary is a function as its callers see it.
type Summary struct {
	NoReturn bool
}
