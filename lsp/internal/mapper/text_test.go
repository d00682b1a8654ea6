package mapper

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"pgregory.net/rapid"
)

// untidy draws text full of what makes positions hard.
func untidy(t *rapid.T, label string) string {
	pieces := rapid.SampledFrom([]string{"a", "b", " ", "\t", "\n", "\r", "\r\n", "é", "語", "😀"})
	return strings.Join(rapid.SliceOfN(pieces, 0, 12).Draw(t, label), "")
}

func TestPositionsAgreeWithCounting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		before, after := untidy(t, "before"), untidy(t, "after")
		if strings.HasSuffix(before, "\r") && strings.HasPrefix(after, "\n") {
			after = " " + after
		}
		lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(before), "\n")
		last := lines[len(lines)-1]
		text := NewText([]byte(before + after))
		for unit, units := range map[Unit]int{UTF8: len(last), UTF16: len(utf16.Encode([]rune(last)))} {
			want := Position{uint32(len(lines) - 1), uint32(units)}
			if got := text.Position(len(before), unit); got != want {
				t.Errorf("unit %d: position %v, want %v", unit, got, want)
			}
			if got := text.Offset(want, unit); got != len(before) {
				t.Errorf("unit %d: offset %d, want %d", unit, got, len(before))
			}
		}
	})
}

func TestOffsetClamps(t *testing.T) {
	text := NewText([]byte("a😀b\r\nc"))
	for _, c := range []struct {
		name string
		at   Position
		unit Unit
		want int
	}{
		{"between surrogates", Position{0, 2}, UTF16, 1},
		{"inside a character", Position{0, 3}, UTF8, 1},
		{"past the line", Position{0, 1<<32 - 1}, UTF16, 6},
		{"past the text", Position{1<<32 - 1, 0}, UTF16, 9},
	} {
		if got := text.Offset(c.at, c.unit); got != c.want {
			t.Errorf("%s: offset %d, want %d", c.name, got, c.want)
		}
	}
}

func TestSpliceEqualsReadingAfresh(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b, c, with := untidy(t, "a"), untidy(t, "b"), untidy(t, "c"), untidy(t, "with")
		got := NewText([]byte(a+b+c)).splice(len(a), len(a+b), with)
		want := NewText([]byte(a + with + c))
		if string(got.bytes) != string(want.bytes) || !slices.Equal(got.starts, want.starts) {
			t.Errorf("got %q with lines at %v, want %q at %v", got.bytes, got.starts, want.bytes, want.starts)
		}
	})
}
