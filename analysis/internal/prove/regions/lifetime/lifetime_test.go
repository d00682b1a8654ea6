package lifetime_test

import (
	"testing"

	"fencepost/analysis/internal/prove/regions/regionstest"
)

// lastAccess says what is known of the object that f accesses last.
func lastAccess(f regionstest.Function) string {
	a := f.Accesses[len(f.Accesses)-1]
	switch {
	case f.Freed(a.Ptr, a.Instr) != nil:
		return "freed"
	case f.MayBeFreed(a.Ptr, a.Instr):
		return "may be freed"
	}
	return "alive"
}

func TestLifetimes(t *testing.T) {
	regionstest.Compile(t, `
		void unseen(void *);
		void before(void) { char *p = malloc(4); *p = 0; free(p); }
		void after(void) { char *p = malloc(4); free(p); *p = 0; }
		void onOnePath(int c) { char *p = malloc(4); if (c) free(p); *p = 0; }
		void another(void) { char *p = malloc(4), *q = malloc(4); free(q); *p = 0; }
		void nextRound(int n) { char *p = malloc(4); while (n--) { *p = 0; free(p); } }
		void bornAgain(int n) { while (n--) { char *p = malloc(4); *p = 0; free(p); } }
		void escaped(void) { char *p = malloc(4); unseen(p); *p = 0; }
		void local(void) { char a[4]; unseen(a); a[1] = 0; }
		void grown(void) { char *p = malloc(4); if (realloc(p, 8)) *p = 0; }
		void mayHaveGrown(void) { char *p = malloc(4); realloc(p, 8); *p = 0; }
	`).Expect(lastAccess, map[string]string{
		"before":       "alive",
		"after":        "freed",
		"onOnePath":    "may be freed",
		"another":      "alive",
		"nextRound":    "may be freed",
		"bornAgain":    "alive",
		"escaped":      "may be freed",
		"local":        "alive",
		"grown":        "freed",
		"mayHaveGrown": "may be freed",
	})
}
