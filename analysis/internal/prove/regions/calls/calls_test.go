package calls_test

import (
	"testing"

	"fencepost/analysis/internal/prove/regions/regionstest"
)

func TestResultsAndEffects(t *testing.T) {
	regionstest.Compile(t, `
		struct vec { int len, cap; };
		int next(int n) { return n + 1; }
		int pick(int c) { if (c) return 3; return 9; }
		int length(struct vec *v) { return v->len; }
		void resize(struct vec *v, int n) { v->len = n; }
		void require(int n) { if (n < 0 || n > 9) abort(); }
		int result(void) { return next(next(1)); }
		int decided(void) { return pick(1); }
		int open(int c) { return pick(c); }
		int reads(void) { struct vec v = {4, 5}; return length(&v); }
		int writes(struct vec *v, int k) { resize(v, k); return v->len; }
		int spares(struct vec *v) { v->cap = 6; resize(v, 1); return v->cap; }
		int sparesInLoop(struct vec *v, int n) { v->cap = 6; while (n--) resize(v, n); return v->cap; }
		int ensured(volatile int *p) { int n = *p; require(n); return n; }
	`).Expect(regionstest.Returns, map[string]string{
		"result":       "3",
		"decided":      "3",
		"open":         "3..9",
		"reads":        "4",
		"writes":       "k",
		"spares":       "6",
		"sparesInLoop": "6",
		"ensured":      "0..9",
	})
}

func TestPointers(t *testing.T) {
	regionstest.Compile(t, `
		char buffer[10];
		char *make(int n) { return malloc(n + 1); }
		char *skip(char *p) { return p + 3; }
		void provide(char **out) { *out = malloc(5); }
		char *fresh(void) { return make(7); }
		char *intoArgument(void) { return skip(buffer); }
		char *throughMemory(void) { char *p; provide(&p); return p; }
	`).Expect(regionstest.Room, map[string]string{
		"fresh":         "0 | 8",
		"intoArgument":  "3 | 7",
		"throughMemory": "0 | 5",
	})
}
