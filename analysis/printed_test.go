package analysis_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"fencepost/internal/testonly/clangtest"
)

// printedOperands returns argument lists of snprintf: each conversion with flags, widths, precisions and extreme values.
func printedOperands() (lists []string) {
	for _, kind := range []struct{ conversions, values string }{
		{"d u x o hhd hx", "0 -1 -2147483647-1"},
		{"ld llo zx", "0L -9223372036854775807L-1"},
		{"f e g a", "0.0 -1.7976931348623157e308 -4.9e-324 -1.0/0"},
		{"Lf llf Le La", "-1.1e4932L"},
		{"p", "(void*)0 (void*)-1"},
		{"s", `"" "text"`},
		{"ls", `L"text"`},
		{"c lc", "0 'a'"},
	} {
		for conversion := range strings.FieldsSeq(kind.conversions) {
			for value := range strings.FieldsSeq(kind.values) {
				for _, form := range []string{"%", "%#", "%+", "% 3", "%.0", "%#.2", "%+.30", "%-40.1"} {
					lists = append(lists, fmt.Sprintf(`"%s%s", %s`, form, conversion, value))
				}
				lists = append(lists, fmt.Sprintf(`"%%*.*%s", -5, -1, %s`, conversion, value), fmt.Sprintf(`"%%.*%s", 25, %s`, conversion, value))
			}
		}
	}
	return lists
}

// TestPrintedLengths prints with the real C library, and holds that the analysis rules out no length that occurs.
func TestPrintedLengths(t *testing.T) {
	t.Parallel()
	clang, dir, lists := clangtest.Newest(t), t.TempDir(), printedOperands()
	write := func(name, text string) string {
		path := filepath.Join(dir, name)
		if err := os.WriteFile(path, []byte("#include <stdio.h>\n"+text), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	var calls strings.Builder
	for _, list := range lists {
		fmt.Fprintf(&calls, "printf(\"%%d\\n\", snprintf(NULL, 0, %s));\n", list)
	}
	source, program := write("print.c", "int main(void) {\n"+calls.String()+"}\n"), filepath.Join(dir, "print")
	if out, err := exec.CommandContext(t.Context(), clang, "-w", "-fno-builtin", source, "-o", program).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	out, err := exec.CommandContext(t.Context(), program).Output()
	lengths := strings.Fields(string(out))
	if err != nil || len(lengths) != len(lists) {
		t.Fatalf("%d lengths for %d calls: %v", len(lengths), len(lists), err)
	}
	// An access that is reached is safe; one that a wrong length hides is unreachable.
	fixture := "char t[1];\n"
	fixture += "void wrong(void) { if (snprintf(NULL, 0, \"%d\", 10) == 3) t[0] = 0; } // want: unreachable\n"
	for i, list := range lists {
		fixture += fmt.Sprintf("void f%d(void) { if (snprintf(NULL, 0, %s) == %s) t[0] = 0; } // want: safe-write\n", i, list, lengths[i])
	}
	runFixture(t, clang, write("lengths.c", fixture))
	if t.Failed() {
		t.Log(fixture)
	}
}
