package config

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"fencepost/analysis/internal/source"
	"fencepost/internal/textfile"
)

// FileName is the name for a new configuration.
const FileName = ".fencepost.yaml"

const byteOrderMark = "\uFEFF"

// Edit replaces a range of a file's bytes.
type Edit struct {
	source.Range
	NewText string
}

// Apply returns an edited copy of text.
func (e Edit) Apply(text []byte) []byte {
	return slices.Concat(text[:e.Start], []byte(e.NewText), text[e.End:])
}

// AddContract returns the edit that makes a configuration state a rule, in the place of any other for its target.
// The text is that of the file at path, as it is on disk or in the editor; for a new file it is empty. Comments,
// layout and line ends stay. If the rule is there already, the edit is zero.
func AddContract(path string, text []byte, rule Rule) (Edit, error) {
	r, err := ParseRule(rule.Target.String(), rule.Claim())
	if err != nil {
		return Edit{}, err
	} else if r.Target != rule.Target {
		return Edit{}, fmt.Errorf("%q is not made of names in C", rule.Target)
	}
	if name := textfile.WideEncoding(text); name != "" {
		return Edit{}, fmt.Errorf("cannot edit %s, which is in %s: save it as UTF-8", path, name)
	}
	before, err := parse(path, normalised(text))
	if err != nil {
		return Edit{}, err
	}
	if slices.ContainsFunc(before.Contracts, r.Same) {
		return Edit{}, nil
	}
	others := slices.DeleteFunc(before.Contracts, func(other Rule) bool { return other.Target == r.Target })
	// YAML has more layouts than are worth telling apart, so each guess is tried out.
	for _, edit := range newEditor(text, r).guesses() {
		after, err := parse(path, normalised(edit.Apply(text)))
		if err == nil && len(after.Contracts) == len(others)+1 && slices.EqualFunc(slices.DeleteFunc(after.Contracts, r.Same), others, Rule.Same) {
			return edit, nil
		}
	}
	return Edit{}, fmt.Errorf("cannot edit %s without changing its layout: put `%s: %s` under `contracts` by hand", path, r.Target, r.Claim())
}

// normalised is text as [textfile.Read] gives it.
func normalised(text []byte) []byte {
	return []byte(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimLeft(string(text), byteOrderMark)))
}

// editor knows where the nodes of a valid configuration stand in its text.
type editor struct {
	*source.File // only for its lines
	target       Target
	claim, pair  string
	newline      string
}

func newEditor(text []byte, r Rule) *editor {
	e := &editor{File: source.New(text), target: r.Target, claim: strconv.Quote(r.Claim())}
	e.pair = strconv.Quote(r.Target.String()) + ": " + e.claim
	e.newline = cmp.Or(string(text[e.Line(1).End:e.Line(2).Start]), "\n")
	return e
}

// offset returns where a node starts. Its column counts characters.
func (e *editor) offset(n *yaml.Node) int {
	line := e.Line(n.Line)
	at := line.End - len(bytes.TrimLeft(e.Text[line.Start:line.End], byteOrderMark))
	for range n.Column - 1 {
		_, size := utf8.DecodeRune(e.Text[at:line.End])
		at += size
	}
	return at
}

func insertion(offset int, text string) Edit {
	return Edit{source.Range{Start: offset, End: offset}, text}
}

// replace works for a scalar on one line, without escapes.
func (e *editor) replace(n *yaml.Node, text string) Edit {
	start, length := e.offset(n), len(n.Value)
	if n.Style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle) != 0 {
		length += 2
	} else if n.Kind == yaml.AliasNode {
		length++
	}
	return Edit{source.Range{Start: start, End: min(start+length, len(e.Text))}, text}
}

func (e *editor) lineAfter(line int, text string) Edit {
	return insertion(e.Line(line).End, e.newline+text)
}

// firstIn puts an entry before the others of a mapping or a list.
func (e *editor) firstIn(n *yaml.Node, entry string) Edit {
	switch {
	case n.Style&yaml.FlowStyle == 0:
		return insertion(e.offset(n), entry+e.newline+indent(n))
	case len(n.Content) > 0:
		entry += ", "
	}
	return insertion(min(e.offset(n)+1, len(e.Text)), entry)
}

func indent(n *yaml.Node) string { return strings.Repeat(" ", n.Column-1) }

// guesses returns edits that may do, the neatest first.
func (e *editor) guesses() []Edit {
	var root, key, value *yaml.Node
	text, _ := asUTF8(normalised(e.Text))
	for decoder := yaml.NewDecoder(bytes.NewReader(text)); ; {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil
		}
		if document.Content[0].Kind != yaml.MappingNode {
			continue
		}
		root = document.Content[0]
		for pair := range slices.Chunk(root.Content, 2) {
			if pair[0].Value == "contracts" {
				key, value = pair[0], pair[1]
			}
		}
	}
	if key == nil {
		return e.newKey(root)
	}
	if old := e.claimIn(value); old != nil {
		return []Edit{e.replace(old, e.claim)}
	}
	entry := e.pair
	switch {
	case value.Kind == yaml.ScalarNode && value.Value == "":
		return []Edit{e.lineAfter(key.Line, indent(key)+"  "+entry), e.replace(value, " {"+entry+"}")}
	case value.Kind == yaml.ScalarNode || value.Kind == yaml.AliasNode:
		return []Edit{e.replace(value, "{"+entry+"}")}
	case value.Style&yaml.FlowStyle != 0:
		return []Edit{e.firstIn(value, entry)}
	case value.Kind == yaml.SequenceNode:
		entry = "- " + entry
	}
	last := value
	for len(last.Content) > 0 {
		last = last.Content[len(last.Content)-1]
	}
	return []Edit{e.lineAfter(last.Line, indent(value)+entry), e.firstIn(value, entry)}
}

// newKey adds `contracts` to the root, which is nil in a file without keys.
func (e *editor) newKey(root *yaml.Node) []Edit {
	margin, start := "", ""
	if root != nil && root.Style&yaml.FlowStyle != 0 {
		return []Edit{e.firstIn(root, "contracts: {"+e.pair+"}")}
	} else if root != nil {
		margin = indent(root)
	}
	if text := normalised(e.Text); len(text) > 0 && text[len(text)-1] != '\n' {
		start = e.newline
	}
	entry := "contracts:" + e.newline + margin + "  " + e.pair
	guesses := []Edit{insertion(len(e.Text), start+margin+entry+e.newline)}
	if root != nil {
		guesses = append(guesses, e.firstIn(root, entry))
	}
	return guesses
}

// claimIn returns the node that already says something of the target, or nil.
func (e *editor) claimIn(n *yaml.Node) *yaml.Node {
	for i, child := range n.Content {
		if n.Kind == yaml.SequenceNode {
			if found := e.claimIn(child); found != nil {
				return found
			}
		} else if r, _ := ParseRule(child.Value, "none"); i%2 == 0 && r.Target == e.target {
			return n.Content[i+1]
		}
	}
	return nil
}
