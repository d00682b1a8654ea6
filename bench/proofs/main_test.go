package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fencepost/internal/testonly/clangtest"
)

func TestMeanAndPooledShares(t *testing.T) {
	var dirs []string
	for _, text := range []string{
		"int a[2];\nint f(void) { return a[1]; }\n",
		"int *g(void);\nint f(void) { return g()[1] + g()[2] + g()[3]; }\n",
	} {
		dirs = append(dirs, t.TempDir())
		if err := os.WriteFile(filepath.Join(dirs[len(dirs)-1], "t.c"), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	var out strings.Builder
	if err := run(t.Context(), &out, dirs, clangtest.Newest(t), false); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"pooled 4 4 25.0 %", "mean 50.0 %", " 3 75.0 %"} {
		if !strings.Contains(strings.Join(strings.Fields(out.String()), " "), want) {
			t.Errorf("no %q in\n%s", want, &out)
		}
	}
}
