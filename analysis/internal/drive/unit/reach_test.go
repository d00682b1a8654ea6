package unit

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fencepost/internal/testonly/clangtest"
)

// around has three bodies, of which the cases fill the first two.
var around = `#include <assert.h>
#include <vendor.h>
#define CAT(a, b) a##b
#define PACK_ONE _Pragma("pack(1)")
#define PACK(how) PACK_##how
#define DECLARE(name) fatal_t name
#define AS_IS(code) code
#define CLOSE_AND_OPEN } _Static_assert(1, ""); struct late { char c[9]; }; static void spare(void) {
typedef void fatal_t(void) __attribute__((noreturn));
struct known { char a[4]; int b; };
extern struct known *known;
extern int table[];
void die(void), again(), *get(int);
int first(int i) {
  FIRST
  if (i > 9) die();
  get(i);
  return i;
}
int second(int i) {
  SECOND
  return i;
}
void again(int) __attribute__((noreturn));
extern int table[4];
` + filler + `int last(int i) {
  if (i > 3) die();
  return i;
}
int plain(int i) {
  struct { char c; int n; } local;
  if (i > 3) die();
  if (i > 4) again(i);
  assert(i);
#ifdef SMALL
  i = 0;
#endif
  return sizeof local + local.n + known->a[i] + table[i] + *(char *)get(2) + VENDOR_LINE + OWN_LINE;
}
int counted(void) { return VENDOR_COUNT; }
`

const vendorHeader = `#define VENDOR_PACK _Pragma("pack(2)")
#define VENDOR_COUNT __COUNTER__
#define VENDOR_LINE __LINE__
`

// TestEditsThatReachOut makes each edit in both directions.
func TestEditsThatReachOut(t *testing.T) {
	type bodies [2]string
	cases := []struct {
		name          string
		before, after bodies
		patched       bool // in both directions; for the others, only the result counts
	}{
		{"statements", bodies{"i++;"}, bodies{"int j = i * first(0), (*p)(int) = first; if (p(j)) die();"}, true},
		{"lines that macros tell", bodies{""}, bodies{"\n\n"}, true},
		{"a directive stays", bodies{"\n#define SMALL\n"}, bodies{"i++;\n#define SMALL\n"}, true},
		{"a pragma in another body", bodies{`_Pragma("pack(1)")`}, bodies{`_Pragma("pack(1)")`, "i += sizeof(struct { char c; int n; });"}, true},
		{"a declaration in another body", bodies{"fatal_t die;"}, bodies{"fatal_t die;", "if (i) die();"}, true},
		{"a counter in another body", bodies{"i += VENDOR_COUNT;"}, bodies{"i += VENDOR_COUNT;", "i++;"}, true},

		{"a directive moves", bodies{"\n#define SMALL\n", "\n#ifdef SMALL\n#define UNUSED\n#endif\n"},
			bodies{"\n#define SMALL\n#ifdef SMALL\n#define UNUSED\n#endif\n", ""}, false},
		{"a condition on the line", bodies{"\n#if __LINE__ > 16\n#define SMALL\n#endif\n"}, bodies{"\n\n\n#if __LINE__ > 16\n#define SMALL\n#endif\n"}, false},
		{"a pragma", bodies{""}, bodies{`_Pragma("pack(1)")`}, false},
		{"a pragma in a macro", bodies{""}, bodies{"PACK_ONE"}, false},
		{"a pragma in a system macro", bodies{""}, bodies{"VENDOR_PACK"}, false},
		{"a pragma in a flag", bodies{""}, bodies{"OWN_PACK"}, false},
		{"a pragma by a pasted name", bodies{""}, bodies{"PACK(ONE)"}, false},
		{"a pragma by pasted arguments", bodies{""}, bodies{"CAT(PACK_, ONE)"}, false},
		{"a counter", bodies{""}, bodies{"i += VENDOR_COUNT;"}, false},
		{"noreturn", bodies{""}, bodies{"void die(void) __attribute__((noreturn));"}, false},
		{"noreturn in front", bodies{""}, bodies{"__attribute__((noreturn)) void (die)(void);"}, false},
		{"noreturn by a typedef", bodies{""}, bodies{"fatal_t die;"}, false},
		{"noreturn in a macro", bodies{""}, bodies{"DECLARE(die);"}, false},
		{"noreturn in an argument", bodies{""}, bodies{"AS_IS(_Noreturn void die(void);)"}, false},
		{"a later declarator", bodies{""}, bodies{"void *p = 0, *get(int) __attribute__((alloc_size(1)));"}, false},
		{"a label for the linker", bodies{""}, bodies{`void die(void) __asm__("other");`}, false},
		{"a variable", bodies{""}, bodies{"extern struct known *known __attribute__((weak));"}, false},
		{"a use before a later declaration", bodies{""}, bodies{"again(i);"}, false},
		{"an array before its length", bodies{""}, bodies{"i += table[0];"}, false},
		{"an implicit declaration", bodies{"", `i += (long)strlen;`}, bodies{`strlen("");`, `i += (long)strlen;`}, false},
		{"assembly", bodies{""}, bodies{`__asm__(".set die, first");`}, false},
		{"braces in a macro", bodies{""}, bodies{"CLOSE_AND_OPEN int i;"}, false},
		{"the names of members", bodies{""}, bodies{"struct known copy;"}, false},
		{"the names of members, by a cast", bodies{""}, bodies{"i += !(struct known *)get(1);"}, false},
		{"a struct that looks alike", bodies{"struct { char d; int m; } x;"}, bodies{"struct { char d; int n; } x;"}, false},
	}
	clangtest.Each(t, func(t *testing.T, clang string) {
		for _, c := range cases {
			t.Run(c.name, func(t *testing.T) {
				t.Parallel()
				path, system := writePatched(t), t.TempDir()
				if err := os.WriteFile(filepath.Join(system, "vendor.h"), []byte(vendorHeader), 0o600); err != nil {
					t.Fatal(err)
				}
				e := newEditor(t, clang, path)
				e.job.Command = e.job.Command.With(system, []string{"-isystem.", "-DOWN_LINE=__LINE__", `-DOWN_PACK=_Pragma("pack(1)")`})
				text := func(b bodies) string { return strings.NewReplacer("FIRST", b[0], "SECOND", b[1]).Replace(around) }
				compiled := 0
				for _, edit := range [][2]bodies{{c.before, c.after}, {c.after, c.before}} {
					if base, err := e.load(text(edit[0]), nil); err == nil { // one side may be an error, which a patch must not hide
						compiled++
						if _, patched := e.edit(text(edit[1]), base); c.patched && !patched {
							t.Errorf("%q was not patched", edit[1])
						}
					}
				}
				if compiled == 0 {
					t.Error("neither side compiles")
				}
			})
		}
	})
}
