// Package difftest checks the analysis against real executions.
//
// It generates C programs, runs them on many inputs with every access traced
// against the exact bounds of its object, and looks for a run that contradicts
// a verdict or a reported range. A program is written once, in the macros of
// runtime/trace.h; the analysis sees it with those macros turned into ordinary
// C, on the same lines, in one file or two.
//
// [Record] gives the same programs with their runs to the test of the machine.
// Package contracted has the programs that test proofs by contract.
package difftest
