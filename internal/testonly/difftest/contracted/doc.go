// Package contracted generates the programs that test proofs by contract, and the trials that call them.
//
// A program is a small library: external functions on buffers, strings, structs and globals, right
// ones and slipped ones. The analysis sees no caller. A trial is a few calls from [Driver], with blocks
// that have exactly the room that the program's contracts give them. Those come from the analysis,
// so the test is in analysis/bench/claims, which also checks each access and contract of a run.
// Some programs are closed instead: see closed.go.
package contracted
