// Package sarif writes a report in the Static Analysis Results Interchange Format 2.1.0.
package sarif

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/zeebo/xxh3"

	"fencepost/analysis"
	"fencepost/internal/baseline"
	"fencepost/internal/textfile"
)

const (
	schemaURI = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
	rootID    = "SRCROOT"
)

// object is a JSON object; its keys come out sorted.
type object = map[string]any

type rule struct {
	code, text string
	severity   analysis.Severity
}

var rules = []rule{
	{"out-of-bounds", "An access is outside its object on every execution that reaches it.", analysis.Error},
	{"possible-out-of-bounds", "Values that the code reaches or admits take an access outside its object.", analysis.Warning},
	{"unchecked-access", "An index or a length is not checked, and can take an access outside its object.", analysis.Warning},
	{"unproved-access", "An access is not proved to stay inside its object.", analysis.Warning},
	{"size-overflow", "A size or an index wraps or is truncated.", analysis.Warning},
	{"use-after-free", "An object is used after it has been freed.", analysis.Error},
	{"overlapping-copy", "The source and the destination of a copy overlap.", analysis.Warning},
}

// writer names files relative to root.
type writer struct {
	root    string
	sources textfile.Sources
	seen    map[baseline.Entry]int
}

// Write writes a report whose relative file names start at the absolute path root.
func Write(out io.Writer, report *analysis.Report, root string, sources textfile.Sources) error {
	w := &writer{root: root, sources: sources, seen: map[baseline.Entry]int{}}
	described, results, failures := []object{}, []object{}, []object{}
	for _, r := range rules {
		described = append(described, object{
			"id": r.code, "shortDescription": message(r.text), "defaultConfiguration": object{"level": level(r.severity)},
		})
	}
	for _, f := range report.Findings {
		results = append(results, w.result(f))
	}
	for _, e := range report.Errors {
		failures = append(failures, object{
			"level": "error", "message": message(e.Message),
			"locations": []object{{"physicalLocation": object{"artifactLocation": w.artifact(e.File)}}},
		})
	}
	for _, e := range report.Withheld {
		failures = append(failures, object{
			"level": "warning", "message": message(e.Message),
			"locations": []object{{"physicalLocation": object{"artifactLocation": w.artifact(e.File)}}},
		})
	}
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(object{"$schema": schemaURI, "version": "2.1.0", "runs": []object{{
		"tool":               object{"driver": object{"name": "Fencepost", "version": analysis.Version(), "rules": described}},
		"originalUriBaseIds": object{rootID: object{"uri": strings.TrimSuffix(fileURI(root), "/") + "/"}},
		"invocations":        []object{{"executionSuccessful": len(report.Errors) == 0, "toolExecutionNotifications": failures}},
		"columnKind":         "utf16CodeUnits",
		"results":            results,
	}}})
}

func (w *writer) result(f analysis.Finding) object {
	place := w.location(f.File, f.Span)
	if f.Function != "" {
		place["logicalLocations"] = []object{{"name": f.Function, "kind": "function"}}
	}
	related := []object{}
	for i, note := range f.Related {
		location := w.location(note.File, note.Span)
		location["id"], location["message"] = i+1, message(note.Message)
		related = append(related, location)
	}
	result := object{
		"ruleId": f.Code, "level": level(f.Severity), "message": message(f.Message),
		"locations": []object{place}, "relatedLocations": related, "fixes": w.fixes(f),
		"partialFingerprints": object{"fencepost/v1": w.fingerprint(f)},
	}
	if len(f.Flow) > 0 {
		result["codeFlows"] = []object{{"threadFlows": []object{{"locations": w.steps(f.Flow)}}}}
	}
	if i := slices.IndexFunc(rules, func(r rule) bool { return r.code == f.Code }); i >= 0 {
		result["ruleIndex"] = i
	}
	return result
}

func (w *writer) steps(flow []analysis.Note) (steps []object) {
	for i, note := range flow {
		location := w.location(note.File, note.Span)
		location["message"] = message(note.Message)
		steps = append(steps, object{"location": location, "executionOrder": i + 1})
	}
	return steps
}

func (w *writer) fixes(f analysis.Finding) []object {
	fixes := []object{}
	for _, fix := range f.Fixes {
		var replacements []object
		for _, edit := range fix.Edits {
			replacements = append(replacements, object{
				"deletedRegion": w.region(f.File, edit.Span), "insertedContent": object{"text": edit.NewText},
			})
		}
		fixes = append(fixes, object{
			"description":     message(fix.Title),
			"artifactChanges": []object{{"artifactLocation": w.artifact(f.File), "replacements": replacements}},
		})
	}
	return fixes
}

// fingerprint lets a service follow a finding while its line moves. Services keep
// it, so what goes into it must not change, and that includes the fields of an Entry.
func (w *writer) fingerprint(f analysis.Finding) string {
	e := baseline.Describe(f, w.sources)
	e.File, e.Line = fmt.Sprint(w.artifact(f.File)["uri"]), ""
	w.seen[e]++
	return fmt.Sprintf("%016x:%d", xxh3.HashString(fmt.Sprintf("%q", e)), w.seen[e])
}

func (w *writer) location(file string, span analysis.Span) object {
	physical := object{"artifactLocation": w.artifact(file)}
	if span.Line > 0 {
		physical["region"] = w.region(file, span)
	}
	return object{"physicalLocation": physical}
}

func (w *writer) artifact(file string) object {
	if !filepath.IsAbs(file) {
		file = filepath.Join(w.root, file)
	}
	if rel, err := filepath.Rel(w.root, file); err == nil && filepath.IsLocal(rel) {
		return object{"uri": (&url.URL{Path: filepath.ToSlash(rel)}).String(), "uriBaseId": rootID}
	}
	return object{"uri": fileURI(file)}
}

func fileURI(path string) string {
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}

func (w *writer) region(file string, span analysis.Span) object {
	region := object{"startLine": span.Line, "startColumn": w.column(file, span.Line, span.Column)}
	if span.EndLine > 0 {
		region["endLine"], region["endColumn"] = span.EndLine, w.column(file, span.EndLine, span.EndColumn)
	}
	return region
}

// column turns a column in bytes into one in UTF-16 code units.
func (w *writer) column(file string, line, column int) int {
	text := w.sources.Get(file).Line(line)
	if column < 1 || column-1 > len(text) {
		return max(column, 1)
	}
	before := bytes.TrimPrefix(text[:column-1], []byte("\uFEFF"))
	return len(utf16.Encode(bytes.Runes(before))) + 1
}

func level(s analysis.Severity) string {
	if s == analysis.Hint {
		return "note"
	}
	return string(s)
}

// message keeps a subscript before parentheses, as in "f[i](x)", from being read as a link.
func message(text string) object {
	if strings.Contains(text, "](") {
		text = strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`).Replace(text)
	}
	return object{"text": text}
}
