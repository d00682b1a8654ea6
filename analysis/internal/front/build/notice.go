package build

import (
	"bytes"
	"iter"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"fencepost/analysis/internal/source"
)

// The functions here find what in a text could notice a flag, under any #if, and name it. Without one they return "".

// tokens yields those of directives too, but no comments.
func tokens(text []byte) iter.Seq[source.Token] {
	return func(yield func(source.Token) bool) {
		s := source.NewScanner(text)
		for t := s.Next(); t.Kind != source.EOF && (t.Kind == source.Comment || yield(t)); {
			t = s.Next()
		}
	}
}

func containsAny(text []byte, patterns []string) bool {
	return slices.ContainsFunc(patterns, func(p string) bool { return bytes.Contains(text, []byte(strings.TrimSuffix(p, "*"))) })
}

// matches takes a final '*' for any ending.
func matches(pattern, name string) bool {
	prefix, open := strings.CutSuffix(pattern, "*")
	return name == pattern || open && strings.HasPrefix(name, prefix)
}

func anyName(patterns ...string) func(text []byte) string {
	return func(text []byte) string {
		if !containsAny(text, patterns) {
			return ""
		}
		for t := range tokens(text) {
			if t.Kind != source.Name {
				continue
			}
			if name := t.Spell(text); slices.ContainsFunc(patterns, func(p string) bool { return matches(p, name) }) {
				return name
			}
		}
		return ""
	}
}

var wideNames = anyName("wchar_t", "WCHAR_M*", "__WCHAR_*", "__SIZEOF_WCHAR_T__")

func wideCharacter(text []byte) string {
	for t := range tokens(text) {
		if (t.Kind == source.String || t.Kind == source.Char) && text[t.Start] == 'L' {
			return "a wide literal"
		}
	}
	return wideNames(text)
}

func longDouble(text []byte) string {
	previous := ""
	for t := range tokens(text) {
		word := t.Spell(text)
		if previous == "long" && word == "double" || previous == "double" && word == "long" {
			return "long double"
		}
		previous = word
	}
	return ""
}

func foreignLiteral(text []byte) string {
	for t := range tokens(text) {
		literal := text[t.Start:t.End]
		if (t.Kind == source.String || t.Kind == source.Char) && (containsAny(literal, []string{`\u`, `\U`}) ||
			slices.ContainsFunc(literal, func(c byte) bool { return c >= utf8.RuneSelf })) {
			return "a literal that is not ASCII"
		}
	}
	return ""
}

// statedSign matches the words that leave the compiler no choice of a bit-field's sign, and one that starts no member.
var statedSign = regexp.MustCompile(`^(?:unsigned|signed|_Bool|bool|_*u_?(?:int\w*|\d+|char|short|long)|size_t|case)$`)

// plainBitField looks for a type and a name between the start of a member and a colon.
func plainBitField(text []byte) string {
	names, plain := 0, true
	for t := range tokens(text) {
		switch word := t.Spell(text); {
		case word == "{" || word == ";" || word == "#":
			names, plain = 0, true
		case t.Kind == source.Name:
			names, plain = names+1, plain && !statedSign.MatchString(word)
		case word == ":" && plain && names >= 2:
			return "a bit-field without 'signed' or 'unsigned'"
		case word == "?" || t.Kind == source.String: // a conditional, or assembly
			plain = false
		}
	}
	return ""
}

var integerType = regexp.MustCompile(`^(?:char|short|int|long|signed|unsigned|_Bool|bool|\w+_t|[us]\d+)$`)

func unnamedBitField(text []byte) string {
	previous, generic := "", false
	for t := range tokens(text) {
		word := t.Spell(text)
		if word == ":" && !generic && (previous == "," || integerType.MatchString(previous)) {
			return "a bit-field without a name"
		}
		previous, generic = word, word == "_Generic" || generic && word != ";" && word != "{"
	}
	return emptyBitField(text)
}

func emptyBitField(text []byte) string {
	previous, conditional := "", false
	for t := range tokens(text) {
		word := t.Spell(text)
		if previous == ":" && word == "0" && !conditional {
			return "a bit-field of no width"
		}
		previous, conditional = word, word == "?" || conditional && word != ";"
	}
	return ""
}
