package libc

import (
	"testing"

	"github.com/google/go-cmp/cmp"
)

func literal(text string) Directive {
	return Directive{Literal: text, Width: Absent, Precision: Absent}
}

func checkFormats(t *testing.T, parse func(string) ([]Directive, error), good map[string][]Directive, bad ...string) {
	t.Helper()
	for format, want := range good {
		got, err := parse(format)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%q: %v\n%s", format, err, diff)
		}
	}
	for _, format := range bad {
		if got, err := parse(format); err == nil {
			t.Errorf("%q is accepted as %+v", format, got)
		}
	}
}

func TestParsePrintf(t *testing.T) {
	checkFormats(t, ParsePrintf, map[string][]Directive{
		"":             nil,
		"5%% a\x00%s":  {literal("5% a")},
		"%%%-08.3lld.": {literal("%"), {Verb: 'd', Flags: "-0", Width: 8, Precision: 3, Length: "ll"}, literal(".")},
		"%*.*s":        {{Verb: 's', Width: FromArgument, Precision: FromArgument}},
		"%.f":          {{Verb: 'f', Width: Absent}},
		"%S":           {{Verb: 's', Width: Absent, Precision: Absent, Length: "l"}},
	}, "%", "%l", "%y", "%1$s", "%*2$d", "%99999999999d")
}

func TestParseScanf(t *testing.T) {
	checkFormats(t, ParseScanf, map[string][]Directive{
		"x %9s":   {literal("x "), {Verb: 's', Width: 9, Precision: Absent}},
		"%0s":     {{Verb: 's', Width: Absent, Precision: Absent}},
		"%*hhu":   {{Verb: 'u', Width: Absent, Precision: Absent, Length: "hh", Suppress: true}},
		"%5ms":    {{Verb: 's', Width: 5, Precision: Absent, Allocate: true}},
		"%[^]%]]": {{Verb: '[', Literal: "^]%", Width: Absent, Precision: Absent}, literal("]")},
	}, "%[]", "%[a", "%2$d", "%.3s", "%as", "%a[x]")
}
