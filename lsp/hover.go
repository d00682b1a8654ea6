package lsp

import (
	"context"
	"fmt"
	"regexp"
	"strconv"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"fencepost/analysis"
	"fencepost/lsp/internal/mapper"
)

// editedNote keeps a proof from being trusted after its guard was deleted.
const editedNote = "As of the last analysis; the file has been edited since."

// hover returns any so that having nothing to say is null.
func (s *server) hover(_ context.Context, p *protocol.HoverParams) (any, error) {
	r := s.read(p.TextDocument)
	if r == nil {
		return nil, nil
	}
	line, column, ok := r.view.Place(r.view.Now.Offset(mapper.Position(p.Position), s.client.unit))
	if !ok {
		return nil, nil
	}
	h := r.hover(line, column)
	if h == nil || len(h.Paragraphs) == 0 {
		return nil, nil
	}
	at, ok := s.locate(r.view, h.Span)
	if !ok {
		return nil, nil
	}

	var paragraphs [][]run
	for _, paragraph := range h.Paragraphs {
		runs := make([]run, len(paragraph))
		for i, text := range paragraph {
			runs[i] = r.resolve(text)
		}
		paragraphs = append(paragraphs, runs)
	}
	if r.view.Edited() {
		paragraphs = append(paragraphs, []run{{text: editedNote}})
	}
	content := &protocol.MarkupContent{Kind: protocol.MarkupKindPlainText, Value: plainText(paragraphs)}
	if s.client.markdown {
		content.Kind, content.Value = protocol.MarkupKindMarkdown, markdown(paragraphs)
	}
	return &protocol.Hover{Contents: content, Range: &at}, nil
}

var number = regexp.MustCompile(`\b\d+\b`)

// resolve makes a run's link, and the line number that it shows, follow the edits.
func (r *reading) resolve(t analysis.Text) run {
	out := run{text: r.view.Charset().Readable(t.Text), code: t.Code}
	if t.File == "" {
		return out
	}
	resolved, line := realPath(t.File), t.Line
	file := uri.File(editorPath(resolved, r.folders))
	if resolved == r.own.real {
		var ok bool
		if line, ok = r.view.Line(t.Line); !ok {
			return out
		}
		file, _ = uri.Parse(string(r.own.uri)) // escapes what would end a Markdown link
	}
	if !t.Code {
		out.text = number.ReplaceAllStringFunc(out.text, func(n string) string {
			if n == strconv.Itoa(t.Line) {
				return strconv.Itoa(line)
			}
			return n
		})
	}
	out.link = fmt.Sprintf("%s#L%d", file, line)
	return out
}
