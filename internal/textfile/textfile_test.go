package textfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestRead(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f")
	for _, text := range []string{
		"ab\n", "ab\r\n", "ab\r", "\uFEFFab\n", "\xff\xfea\x00b\x00\n\x00", "\xfe\xff\x00a\x00b\x00\n", "a\x00b\x00\n\x00", "\x00a\x00b\x00\n",
		"\xff\xfe\x00\x00a\x00\x00\x00b\x00\x00\x00\n\x00\x00\x00", "\x00\x00\x00a\x00\x00\x00b\x00\x00\x00\n",
	} {
		must(t, os.WriteFile(path, []byte(text), 0o600))
		if got, err := Read(path, 100); string(got) != "ab\n" {
			t.Errorf("%q reads as %q, %v", text, got, err)
		}
	}
}

func TestWriteKeepsModeAndLink(t *testing.T) {
	dir := t.TempDir()
	target, link := filepath.Join(dir, "target"), filepath.Join(dir, "link")
	must(t, os.WriteFile(target, []byte("old"), 0o700))
	must(t, os.Symlink("target", link))
	must(t, Write(link, []byte("new")))
	text, _ := os.ReadFile(target)
	info, _ := os.Stat(target)
	entries, _ := os.ReadDir(dir)
	if _, err := os.Readlink(link); err != nil || string(text) != "new" || info.Mode() != 0o700 || len(entries) != 2 {
		t.Errorf("link: %v; text %q; mode %v; files %v", err, text, info.Mode(), entries)
	}
	must(t, os.Chmod(target, 0o400))
	if err := Write(link, nil); err == nil || !strings.Contains(err.Error(), "read-only") {
		t.Errorf("writing a read-only file: %v", err)
	}
}

func TestLines(t *testing.T) {
	l := NewLines([]byte("ab\r\ncd\ref\n\ngh"))
	for want, span := range map[string][4]int{
		"b\r\nc": {1, 2, 2, 2}, "ef": {3, 0, 3, 99}, "\ngh": {4, 1, 9, 1}, "": {2, 2, 1, 1}, "a": {0, 0, 1, 2},
	} {
		if got := l.Between(span[0], span[1], span[2], span[3]); string(got) != want {
			t.Errorf("%v: %q, want %q", span, got, want)
		}
	}
}
