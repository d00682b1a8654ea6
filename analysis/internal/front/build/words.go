package build

import (
	"runtime"
	"strings"
	"unicode/utf8"

	"github.com/mattn/go-shellwords"

	"fencepost/internal/textfile"
)

// splitCommand splits a command line into words. It expands and runs nothing.
func splitCommand(line string) ([]string, error) {
	line = protect(line, runtime.GOOS == "windows")
	if utf8.ValidString(line) {
		return shellwords.Parse(line)
	}
	words, err := shellwords.Parse(string(hideRawBytes([]byte(line))))
	for i, word := range words {
		words[i] = restoreRawBytes(word)
	}
	return words, err
}

// SplitFlags reads an item of a list of flags. It is one word, quotes and spaces
// included, unless it has the form "-I dir" or "-DX -DY", which people also write.
func SplitFlags(item string) []string {
	words, err := splitCommand(item)
	if err == nil && len(words) > 1 && strings.HasPrefix(item, "-") && (takesOperand(words[0]) || longWithOperand[words[0]] != "" || longAsSeparate[words[0]] != "" ||
		strings.HasPrefix(words[1], "-") && len(words[1]) > 1) {
		return words
	}
	return []string{item}
}

// protect escapes what the parser would take for shell syntax, or for an escape
// where a backslash is only itself: in Windows paths, and in double quotes.
func protect(line string, windows bool) string {
	var b strings.Builder
	var quote byte
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case c == quote:
			quote = 0
		case quote == '\'':
		case c == '\\':
			rest := line[i+1:]
			if strings.HasPrefix(rest, "\n") {
				i++
				continue
			}
			b.WriteByte('\\')
			if escapes(rest, quote, windows) {
				i++
			}
		case quote == 0 && (c == '"' || c == '\''):
			quote = c
		case strings.IndexByte("()<>|&;`", c) >= 0:
			b.WriteByte('\\')
		}
		b.WriteByte(line[i])
	}
	return b.String()
}

// escapes reports whether a backslash escapes the first character of rest.
func escapes(rest string, quote byte, windows bool) bool {
	switch {
	case rest == "":
		return false
	case windows:
		return rest[0] == '"'
	}
	return quote == 0 || strings.IndexByte("\"\\$`", rest[0]) >= 0
}

// expandResponseFiles replaces each "@file" by the words in that file. One that
// cannot be read stays, to be listed as dropped.
func expandResponseFiles(dir string, words []string) []string {
	const maxFiles, maxSize = 64, 4 << 20
	var out []string
	files := 0
	var expand func(words []string)
	expand = func(words []string) {
		for _, word := range words {
			if name, ok := strings.CutPrefix(word, "@"); ok && files < maxFiles {
				files++
				if text, err := textfile.Read(absolute(dir, name), maxSize); err == nil {
					if inner, err := splitCommand(string(text)); err == nil {
						expand(inner)
						continue
					}
				}
			}
			out = append(out, word)
		}
	}
	expand(words)
	return out
}
