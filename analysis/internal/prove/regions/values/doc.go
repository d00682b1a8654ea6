// Package values gives each integer of a function a polynomial over atoms, and
// each pointer an object and an offset in bytes.
//
//	int a[10];          // a Stack object with 0 bytes before its address and 40 after
//	int *p = a + i;     // that object, at the offset 4*i
//	q = c ? p : other;  // a Merged object whose arms are p and other
//	for (; n; n--) p++; // the offset 4*i + 4*k, where k is a loop variable
//
// A pointer's object and the valid offsets in it are the regions of Nazaré et
// al., "Validation of Memory Accesses Through Symbolic Analyses", and the
// descriptor-offset values of Yong and Horwitz, "Pointer-Range Analysis", in
// bytes. Where pointers into different objects meet, a new object starts at the
// merged pointer, as in the local analysis of Paisante et al., "Symbolic Range
// Analysis of Pointers".
//
// The package must not know what memory holds, what a call does, or in which
// order the blocks are walked. It names places in memory ([Cell], [Path]) and
// states of memory ([Version]), so that an atom can say where it came from.
package values
