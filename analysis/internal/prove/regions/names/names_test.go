package names_test

import (
	"testing"

	"fencepost/analysis/internal/prove/regions/regionstest"
)

func lastPlace(f regionstest.Function) string {
	return f.SpellPlace(f.Accesses[len(f.Accesses)-1].Addr)
}

func objectName(f regionstest.Function) string { return f.ObjectName(f.Result().Obj) }

// sizeAtExit words the size of the object that f returns, as it can be written at the return.
func sizeAtExit(f regionstest.Function) string {
	return f.WordingAt(f.Exit()).Text(f.Result().Obj.After)
}

func TestPlaces(t *testing.T) {
	regionstest.Compile(t, `
		struct vec { int *items; char tag[4]; } all[3];
		void arrow(struct vec *v, int i) { v->items[i] = 0; }
		void dot(int i) { all[i].tag[2] = 0; }
		void indirect(int **p, int i) { (*p)[i] = 0; }
		void computed(int *p, long i) { p[2 * i + 1] = 0; }
	`).Expect(lastPlace, map[string]string{
		"arrow":    "v->items[i]",
		"dot":      "all[i].tag[2]",
		"indirect": "(*p)[i]",
		"computed": "p[2 * i + 1]",
	})
}

func TestObjects(t *testing.T) {
	regionstest.Compile(t, `
		struct vec { int *items; };
		int table[4];
		int *global(void) { return table + 1; }
		char *held(void) { char *block = malloc(4); return block + 1; }
		int *loaded(struct vec *v) { return v->items; }
		void *nameless(void) { return malloc(4); }
	`).Expect(objectName, map[string]string{
		"global":   "table",
		"held":     "block",
		"loaded":   "v->items",
		"nameless": "",
	})
}

func TestNamesMustStillHoldTheirValues(t *testing.T) {
	regionstest.Compile(t, `
		struct vec { size_t len; };
		void *variable(size_t n) { return malloc(n); }
		void *assigned(size_t n) { void *p = malloc(n); n = 0; return p; }
		void *member(struct vec *v) { return malloc(v->len); }
		void *overwritten(struct vec *v) { void *p = malloc(v->len); v->len = 0; return p; }
	`).Expect(sizeAtExit, map[string]string{
		"variable":    "n",
		"assigned":    "",
		"member":      "v->len",
		"overwritten": "",
	})
}
