// Package verdict judges the accesses of one function and summarises it for its callers.
package verdict
