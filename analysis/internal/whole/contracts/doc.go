// Package contracts infers how large the buffers behind parameters, members and globals are.
//
// [Observe] reads one body, and keeps as plain data what it shows of them. [Infer] weighs
// the observations of a whole program. The sources are, strongest first:
//
//	v->data = malloc(n * sizeof *v->data); v->cap = n;    an allocation beside a store
//	total(a, sizeof a / sizeof *a);                       what the callers pass
//	for (i = 0; i < n; i++) a[i] = 0;                     the guards of accesses
//	int word(const char *buf, size_t len);                names and order
//
// This is belief analysis, after Engler et al., "Bugs as Deviant Behavior": code shows what its
// authors take for granted. No result is a fact, so the package may guess where the prover may not.
// It ignores the order of loads and stores, aliasing and wrap.
//
// A contract is never made up to fit an access: `a[i]` alone gives none.
package contracts
