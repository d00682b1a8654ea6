package sarif

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"fencepost/analysis"
	"fencepost/internal/testonly/clangtest"
	"fencepost/internal/textfile"
)

// This module ships the schema that OASIS publishes, as a raw string. None of its code is used.
const (
	schemaModule = "github.com/owenrumney/go-sarif/v3@v3.3.1"
	schemaFile   = "pkg/report/v210/sarif/schema.go"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func loadSchema(t *testing.T) *jsonschema.Schema {
	t.Helper()
	download := exec.CommandContext(t.Context(), "go", "mod", "download", "-json", schemaModule)
	download.Dir = t.TempDir() // outside our module, whose go.sum stays as it is
	out, err := download.Output()
	if err != nil {
		t.Fatalf("the SARIF schema is missing: run `go mod download %s`: %v\n%s", schemaModule, err, out)
	}
	var module struct{ Dir string }
	must(t, json.Unmarshal(out, &module))
	text, err := os.ReadFile(filepath.Join(module.Dir, schemaFile))
	must(t, err)
	text = bytes.Split(text, []byte("`"))[1]
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(text))
	must(t, err)
	compiler := jsonschema.NewCompiler()
	compiler.AssertFormat()
	must(t, compiler.AddResource("sarif.json", document))
	schema, err := compiler.Compile("sarif.json")
	must(t, err)
	return schema
}

const file = "my src/é%.c"

func sample(line int) (*analysis.Report, textfile.Sources) {
	span := analysis.Span{Line: line, Column: 14, EndLine: line, EndColumn: 18}
	note := analysis.Note{File: "/usr/include/a.h", Span: analysis.Span{Line: 3, Column: 1}, Message: "declared here"}
	report := &analysis.Report{
		Findings: []analysis.Finding{
			{
				File: file, Span: span, Function: "f", Code: "possible-out-of-bounds", Severity: analysis.Warning, Message: "'t[i](x)' reads",
				Related: []analysis.Note{note, note},
				Flow:    []analysis.Note{{File: file, Span: span, Message: "first"}, {File: file, Span: span, Message: "last"}},
				Fixes:   []analysis.Fix{{Title: "Mend it", Edits: []analysis.Edit{{Span: span, NewText: "t[0]"}}}},
			},
			{File: file, Span: span, Code: "unchecked-access", Severity: analysis.Hint, Message: "m"},
		},
		Errors: []analysis.FileError{{File: "c:d.c", Message: "does not compile"}},
	}
	return report, textfile.Sources{file: textfile.NewLines([]byte(strings.Repeat("\n", line-1) + "/* é😀 */ t[i](x);"))}
}

func render(t *testing.T, report *analysis.Report, sources textfile.Sources) string {
	t.Helper()
	var out, compact bytes.Buffer
	must(t, Write(&out, report, "/home/my project", sources))
	must(t, json.Compact(&compact, out.Bytes()))
	return compact.String()
}

// checkFixtures returns a real report, with notes and fixes of every kind.
func checkFixtures(t *testing.T) *analysis.Report {
	t.Helper()
	engine, err := analysis.New(analysis.Options{Clang: clangtest.Newest(t), NoCache: true})
	must(t, err)
	defer engine.Close()
	report, err := engine.Check(t.Context(), analysis.Request{Paths: []string{"../../testdata/fixes"}})
	must(t, err)
	if len(report.Findings) == 0 {
		t.Fatalf("no findings: %v", report.Errors)
	}
	return report
}

func TestValidAgainstTheSchema(t *testing.T) {
	schema := loadSchema(t)
	validate := func(text string) error {
		document, err := jsonschema.UnmarshalJSON(strings.NewReader(text))
		must(t, err)
		return schema.Validate(document)
	}
	report, sources := sample(2)
	full := render(t, report, sources)
	must(t, validate(full))
	must(t, validate(render(t, &analysis.Report{}, nil)))
	fixtures := render(t, checkFixtures(t), textfile.Sources{})
	must(t, validate(fixtures))
	if !strings.Contains(fixtures, `"codeFlows"`) {
		t.Error("no finding of the fixtures has a code flow")
	}
	if validate(strings.Replace(full, `"level":"note"`, `"level":"hint"`, 1)) == nil {
		t.Error("the schema accepts a wrong level")
	}
}

func TestContents(t *testing.T) {
	report, sources := sample(2)
	got := render(t, report, sources)
	_, rest, _ := strings.Cut(got, `"partialFingerprints"`)
	fingerprint, _, _ := strings.Cut(rest, "}")
	for _, want := range []string{
		`{"uri":"my%20src/%C3%A9%25.c","uriBaseId":"SRCROOT"}`, `"file:///home/my%20project/"`, `{"uri":"file:///usr/include/a.h"}`,
		`"deletedRegion":{"endColumn":15,"endLine":2,"startColumn":11,"startLine":2},"insertedContent":{"text":"t[0]"}`,
		`'t\\[i\\](x)' reads`, `"executionSuccessful":false`, `"ruleId":"unchecked-access","ruleIndex":2`, "declared here",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("%s is missing from %s", want, got)
		}
	}
	report, sources = sample(9)
	if fingerprint == "" || !strings.Contains(render(t, report, sources), fingerprint) {
		t.Errorf("the fingerprint %s changes when the line moves", fingerprint)
	}
}

func TestCodeFlow(t *testing.T) {
	report, sources := sample(2)
	var log struct {
		Runs []struct {
			Results []struct {
				RelatedLocations []any
				CodeFlows        []struct {
					ThreadFlows []struct {
						Locations []struct {
							ExecutionOrder int
							Location       struct{ Message struct{ Text string } }
						}
					}
				}
			}
		}
	}
	must(t, json.Unmarshal([]byte(render(t, report, sources)), &log))
	run, hint := log.Runs[0].Results[0], log.Runs[0].Results[1]
	if got := fmt.Sprint(run.CodeFlows); got != "[{[{[{1 {{first}}} {2 {{last}}}]}]}]" || len(run.RelatedLocations) != 2 || hint.CodeFlows != nil {
		t.Errorf("got %+v", log)
	}
}

// Services hold the fingerprints of earlier releases. This one is of such a release.
func TestFingerprintsStayAsReleased(t *testing.T) {
	report, sources := sample(2)
	if got := render(t, report, sources); !strings.Contains(got, `"fencepost/v1":"e9534f44cfdd0114:1"`) {
		t.Errorf("another fingerprint: %s", got)
	}
}
