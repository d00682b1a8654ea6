package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/bmatcuk/doublestar/v4"
	"go.yaml.in/yaml/v3"

	"fencepost/analysis/internal/base/codes"
	"fencepost/analysis/internal/front/build"
	"fencepost/internal/textfile"
)

// formatVersion is the newest format that can be read.
const formatVersion = "1"

var (
	keys       = []string{"version", "flags", "build-dir", "exclude", "strict", "strict-open", "severity", "models", "contracts", "harmless-flags"}
	knownCodes = []string{
		codes.OutOfBounds, codes.Possible, codes.Unchecked, codes.Unproved,
		codes.SizeOverflow, codes.UseAfterFree, codes.OverlappingCopy,
	}
	severities = []string{string(codes.Error), string(codes.Warning), string(codes.Hint), string(Off)}
)

// parser fills a Config, and keeps the first error.
type parser struct {
	*Config
	err error
}

func (p *parser) fail(at *yaml.Node, format string, args ...any) {
	if p.err == nil {
		p.err = fmt.Errorf("%s:%d: %s", p.Path, at.Line, fmt.Sprintf(format, args...))
	}
}

var yamlPrefix = regexp.MustCompile(`^yaml:(?: line (\d+:))?`)

func parse(file string, text []byte) (*Config, error) {
	p := &parser{Config: &Config{Path: file, Dir: filepath.Dir(file), Text: string(text)}}
	text, err := asUTF8(text)
	if err != nil {
		return nil, fmt.Errorf("%s:%w", file, err)
	}
	for decoder := yaml.NewDecoder(bytes.NewReader(text)); p.err == nil; {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			return p.Config, nil
		} else if err != nil {
			return nil, fmt.Errorf("%s:%s%s", file, yamlPrefix.ReplaceAllString(err.Error(), "$1"), syntaxAdvice(text))
		}
		p.document(document.Content[0])
	}
	return nil, p.err
}

func syntaxAdvice(text []byte) string {
	switch {
	case regexp.MustCompile(`(?m)^ *\t`).Match(text):
		return " (indent with spaces, not tabs)"
	case bytes.Contains(text, []byte(":\u00a0")):
		return " (a no-break space follows a colon: type a plain one)"
	case bytes.HasPrefix(text, []byte("```")):
		return " (remove the lines of ``` around the text)"
	case regexp.MustCompile(`[-:,] +\*|\[\*`).Match(text):
		return " (put quotes around a pattern that starts with *)"
	}
	return ""
}

var comment = regexp.MustCompile(`(?m)(^|[ \t])#.*$`)

// asUTF8 tolerates a legacy code page in comments. Elsewhere it would have to be guessed.
func asUTF8(text []byte) ([]byte, error) {
	if utf8.Valid(text) {
		return text, nil
	}
	text = comment.ReplaceAllFunc(text, func(c []byte) []byte { return bytes.ToValidUTF8(c, []byte("?")) })
	for i, r := range string(text) {
		if r == utf8.RuneError {
			line, _ := textfile.Position(text, i)
			return nil, fmt.Errorf("%d: this line is not UTF-8: save the file as UTF-8", line)
		}
	}
	return text, nil
}

func (p *parser) document(root *yaml.Node) {
	// The version comes first, since a newer format explains any unknown key.
	p.mapping(root, "the file", func(key, value *yaml.Node) {
		if key.Value == "version" && value.Value != formatVersion {
			p.fail(value, "this Fencepost reads version %s of the format, not %q: upgrade it", formatVersion, value.Value)
		}
	})
	p.mapping(root, "the file", func(key, value *yaml.Node) {
		switch p.oneOf(key, "key", keys) {
		case "flags":
			p.list(value, "flags", func(item *yaml.Node) { p.Flags = append(p.Flags, build.SplitFlags(item.Value)...) })
		case "harmless-flags":
			p.list(value, "harmless-flags", func(item *yaml.Node) { p.Harmless = append(p.Harmless, item.Value) })
		case "build-dir":
			if p.BuildDir = filepath.FromSlash(p.scalar(value, "build-dir")); p.BuildDir != "" && !filepath.IsAbs(p.BuildDir) {
				p.BuildDir = filepath.Join(p.Dir, p.BuildDir)
			}
		case "exclude":
			p.list(value, "exclude", p.pattern)
		case "strict":
			p.boolean(value, "strict", &p.Strict)
		case "strict-open":
			p.boolean(value, "strict-open", &p.StrictOpen)
		case "severity":
			p.Severity = map[string]codes.Severity{}
			p.mapping(value, "severity", func(code, level *yaml.Node) {
				p.Severity[p.oneOf(code, "code", knownCodes)] = codes.Severity(p.oneOf(level, "severity", severities))
			})
		case "models":
			p.models(value)
		case "contracts":
			p.contracts(value)
		}
	})
}

// pattern follows .gitignore: without a slash inside, it matches at any depth.
func (p *parser) pattern(item *yaml.Node) {
	pattern := strings.TrimSuffix(strings.ReplaceAll(item.Value, `\`, "/"), "/")
	if !strings.Contains(pattern, "/") {
		pattern = "**/" + pattern
	}
	if item.Value == "" || item.Value[0] == '!' || !doublestar.ValidatePattern(pattern) {
		p.fail(item, "%q is not a valid pattern", item.Value)
	}
	p.exclude = append(p.exclude, strings.TrimPrefix(path.Clean(pattern), "/"))
}

func (p *parser) mapping(n *yaml.Node, what string, each func(key, value *yaml.Node)) {
	if n.Kind != yaml.MappingNode {
		if n.Tag != "!!null" {
			p.fail(n, "%s must hold lines of the form `key: value`", what)
		}
		return
	}
	lines := map[string]int{}
	for pair := range slices.Chunk(n.Content, 2) {
		key := pair[0]
		if line, ok := lines[key.Value]; ok {
			p.fail(key, "%q is already set on line %d", key.Value, line)
		}
		lines[key.Value] = key.Line
		each(key, resolve(pair[1]))
	}
}

// list takes a single value for a list of one.
func (p *parser) list(n *yaml.Node, what string, each func(item *yaml.Node)) {
	items := n.Content
	if n.Kind != yaml.SequenceNode && n.Tag != "!!null" {
		items = []*yaml.Node{n}
	}
	for _, item := range items {
		item = resolve(item)
		p.scalar(item, "each item of "+what)
		each(item)
	}
}

func (p *parser) scalar(n *yaml.Node, what string) string {
	if n.Kind != yaml.ScalarNode {
		p.fail(n, "%s must be text; put quotes around text that holds ': ' or brackets", what)
	}
	return n.Value
}

func (p *parser) boolean(n *yaml.Node, what string, into *bool) {
	if n.Decode(into) != nil {
		p.fail(n, "%s must be true or false", what)
	}
}

func (p *parser) oneOf(n *yaml.Node, what string, choices []string) string {
	if !slices.Contains(choices, n.Value) {
		advice := "use one of " + strings.Join(choices, ", ")
		if what == "key" && (n.Value == "clang" || n.Value == "compiler") {
			advice = "a project cannot choose an executable; use --clang or the editor's setting"
		}
		p.fail(n, "unknown %s %q: %s", what, n.Value, advice)
	}
	return n.Value
}

func resolve(n *yaml.Node) *yaml.Node {
	if n.Alias != nil {
		return n.Alias
	}
	return n
}
