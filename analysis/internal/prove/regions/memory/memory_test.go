package memory_test

import (
	"testing"

	"fencepost/analysis/internal/prove/regions/regionstest"
)

func TestLoadsFindTheirStores(t *testing.T) {
	regionstest.Compile(t, `
		struct vec { int len, cap; };
		void unseen(void *);
		int stored(struct vec *v, int n) { v->len = n; v->cap = 0; return v->len; }
		int readTwice(struct vec *v) { int n = v->len; v->cap = 0; return v->len - n; }
		int merged(struct vec *v, int c) { v->len = 2; if (c) v->len = 5; return v->len; }
		int copied(int n) { struct vec a = {n, 1}, b; b = a; return b.len; }
		int filled(void) { int a[4]; memset(a, 1, sizeof a); return a[2]; }
		int aliased(int *p, int *q) { *p = 1; *q = 2; return *p; }
		int escaped(void) { int x = 1; unseen(&x); return x; }
		int kept(void) { int a[2] = {1, 2}; unseen(0); return a[1]; }
		int isVolatile(volatile int *p) { *p = 1; return *p; }
	`).Expect(regionstest.Returns, map[string]string{
		"stored":     "n",
		"readTwice":  "0",
		"merged":     "2..5",
		"copied":     "n",
		"filled":     "16843009",
		"aliased":    "..",
		"escaped":    "..",
		"kept":       "2",
		"isVolatile": "..",
	})
}

func TestFirstContents(t *testing.T) {
	regionstest.Compile(t, `
		const short sizes[] = {4, 16, 8};
		int onEntry(int *p) { return *p; }
		int zeroed(void) { int *p = calloc(4, 4); return p[3]; }
		int moved(void) { int *p = malloc(8); p[1] = 7; p = realloc(p, 16); return p[1]; }
		int entry(void) { return sizes[1]; }
		int anyEntry(unsigned i) { return sizes[i % 3]; }
	`).Expect(regionstest.Returns, map[string]string{
		"onEntry":  "*p",
		"zeroed":   "0",
		"moved":    "7",
		"entry":    "16",
		"anyEntry": "4..16",
	})
}

func TestLoops(t *testing.T) {
	regionstest.Compile(t, `
		struct vec { int len, cap; };
		int untouched(struct vec *v, int n) { v->cap = 3; for (int i = 0; i < n; i++) v->len = i; return v->cap; }
		int carried(struct vec *v) { for (v->len = 0; v->len < 8; v->len++) {} return v->len; }
		int filled(void) { int a[8]; for (int i = 0; i < 8; i++) a[i] = 2 * i; return a[3]; }
		int byCall(int n) { char a[2] = {1, 1}; while (n--) strcpy(a, ""); return a[0]; }
	`).Expect(regionstest.Returns, map[string]string{
		"untouched": "3",
		"carried":   "8",
		"filled":    "6",
		"byCall":    "0..1",
	})
}
