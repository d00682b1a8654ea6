package regions_test

import (
	"testing"

	"fencepost/analysis/internal/prove/regions/regionstest"
)

func TestGuardsFollowTheControlFlow(t *testing.T) {
	regionstest.Compile(t, `
		int unseen(void);
		int guarded(void) { int n = unseen(); if (n < 2 || n > 6) abort(); return n; }
		int cases(void) { int n = unseen(); switch (n) { case 3: case 5: return n; } abort(); }
		int assumed(void) { int n = unseen(); __builtin_assume(n > 4); return n; }
	`).Expect(regionstest.Returns, map[string]string{
		"guarded": "2..6",
		"cases":   "3..5",
		"assumed": "5..",
	})
}

func TestAccessesAreListedInOrder(t *testing.T) {
	regionstest.Compile(t, `
		void plain(int *p, short *q) { *p = *q; }
		void block(char *p, size_t n) { memset(p, 0, n); }
		void neverRuns(char *p, char *s) { int off = 0; if (off) { *p = 0; strcpy(p, s); } }
	`).Expect(regionstest.Accesses, map[string]string{
		"plain":     "read 2, write 4",
		"block":     "write n",
		"neverRuns": "dead, dead, dead",
	})
}
