// Package analysis checks the memory accesses of C files and says what is known
// at a position in them.
package analysis
