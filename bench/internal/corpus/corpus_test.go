package corpus

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestCodeKeepsOffsets(t *testing.T) {
	const text = "#define A \\\n 1\na /* \"\n*/ \"\\\"/*\" '}' b // c\n"
	const want = "           \n  \na     \n              b     \n"
	if got := Code([]byte(text)); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestFlags(t *testing.T) {
	for _, name := range []string{"compile_flags.txt", "compile_commands.json"} {
		dir := t.TempDir()
		text := map[string]string{
			"compile_flags.txt":     "-I\ninclude\n-DA=b c\n-Wall\n",
			"compile_commands.json": `[{"directory": "` + filepath.ToSlash(dir) + `", "file": "src/t.c", "command": "cc -Iinclude '-DA=b c' -O2 src/t.c"}]`,
		}[name]
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		got, err := Flags(filepath.Join(dir, "src", "t.c"))
		if want := []string{"-I" + filepath.Join(dir, "include"), "-DA=b c"}; err != nil || !slices.Equal(got, want) {
			t.Errorf("%s gives %q, %v; want %q", name, got, err, want)
		}
	}
}
