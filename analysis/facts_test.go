package analysis_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fencepost/analysis"
)

// An inferred contract makes an access safe only if nothing in the program can break it.
func TestOneWayToBreakAContractCostsItsProofs(t *testing.T) {
	text, err := os.ReadFile(filepath.Join("..", "testdata", "contracts", "facts.program", "main.c"))
	if err != nil {
		t.Fatal(err)
	}
	before, _, _ := strings.Cut(string(text), "// want: safe")
	line := 1 + strings.Count(before, "\n")
	for name, statement := range map[string]string{
		"nothing":                  "",
		"a larger length":          "vec.len += getchar();",
		"a larger capacity":        "vec.cap++; vec.len++;",
		"a smaller block":          "vec.data = malloc(1);",
		"a moved pointer":          "vec.data++;",
		"a shrunk block":           "vec.data = realloc(vec.data, 4);",
		"a pointer to the count":   "size_t *p = &vec.len; *p = getchar();",
		"a count that is scanned":  `scanf("%zu", &vec.len);`,
		"bytes that are read":      "fread(&vec, sizeof vec, 1, stdin);",
		"bytes that are set":       "__builtin_memset(&vec.len, 1, 2);",
		"a store of one byte":      "((char *)&vec)[sizeof(int *) + 1] = getchar();",
		"a cast to another struct": "struct other { void *p; size_t n; }; ((struct other *)&vec)->n = getchar();",
		"a copy of another struct": "struct { void *p; size_t a, b; } o = {vec.data, 99, 99}; __builtin_memcpy(&vec, &o, sizeof o);",
		"a literal":                "int one = 1; vec = (struct vec){&one, 9, 9};",
		"an initialiser":           "static int one; static struct vec other = {&one, 9, 9}; vec_sum(&other);",
		"a struct that is not set": "vec_sum(malloc(sizeof vec));",
		"a local that is not set":  "struct vec other; other.len = 0; other.len += getchar() & 1; vec_sum(&other);",
		"a union":                  "union { struct vec v; size_t n[3]; } u = {vec}; u.n[1] = 99; vec_sum(&u.v);",
		"unseen code":              "void unseen(void *); unseen(&vec);",
		"an atomic update":         "__atomic_fetch_add(&vec.len, 9, __ATOMIC_RELAXED);",
		"assembly":                 `__asm__ volatile("" : "+m"(vec.len));`,
		"a callback":               "int worse(const void *, const void *); int two[2] = {0}; qsort(two, 2, sizeof *two, worse);",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			code := strings.Replace(string(text), "return vec_sum", statement+" return vec_sum", 1)
			if name == "a callback" {
				code += "int worse(const void *a, const void *b) { vec.len += 9; return a < b; }\n"
			}
			path := filepath.Join(t.TempDir(), "main.c")
			if err := os.WriteFile(path, []byte(code), 0o600); err != nil {
				t.Fatal(err)
			}
			engine, err := analysis.New(analysis.Options{NoCache: true})
			if err != nil {
				t.Fatal(err)
			}
			defer engine.Close()
			report, err := engine.Check(t.Context(), analysis.Request{Paths: []string{path}, Accesses: true})
			if err != nil || len(report.Errors) > 0 {
				t.Fatal(err, report)
			}
			got := verdictsOn(report, &markedFile{path: path}, line)
			if len(got) == 0 || got.all("safe") != (statement == "") {
				t.Errorf("after %q: %s", statement, got)
			}
		})
	}
}
