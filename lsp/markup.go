package lsp

import (
	"regexp"
	"strings"
)

// run is a piece of a paragraph. Its text may come from the user's source, so
// it must never act as markup.
type run struct {
	text string
	code bool
	link string
}

func plainText(paragraphs [][]run) string {
	var b strings.Builder
	for i, paragraph := range paragraphs {
		if i > 0 {
			b.WriteString("\n\n")
		}
		for _, r := range paragraph {
			b.WriteString(r.text)
		}
	}
	return b.String()
}

// Only what needs it is escaped, since some editors show the backslashes.
var (
	lineBreak    = regexp.MustCompile(`[ \t]*[\r\n]\s*`)
	inlineMarkup = regexp.MustCompile("[\\\\`*_\\[\\]<>&~|!$]")
	autolink     = regexp.MustCompile(`(://|@|\bwww\.)`)
	blockMarkup  = regexp.MustCompile(`^(?:()([-+#=])|(\d+)([.)]))`)
	backticks    = regexp.MustCompile("`+")
)

func markdown(paragraphs [][]run) string {
	out := make([]string, len(paragraphs))
	for i, paragraph := range paragraphs {
		var b strings.Builder
		for _, r := range joinAlike(paragraph) {
			b.WriteString(r.markdown())
		}
		out[i] = blockMarkup.ReplaceAllString(strings.TrimSpace(b.String()), `$1$3\$2$4`)
	}
	return strings.Join(out, "\n\n")
}

// joinAlike merges neighbours of one style: two code spans in a row would read as one.
func joinAlike(runs []run) (joined []run) {
	for _, r := range runs {
		switch last := len(joined) - 1; {
		case r.text == "":
		case last >= 0 && joined[last].code == r.code && joined[last].link == r.link:
			joined[last].text += r.text
		default:
			joined = append(joined, r)
		}
	}
	return joined
}

func (r run) markdown() string {
	text := lineBreak.ReplaceAllString(r.text, " ")
	if r.code {
		text = codeSpan(text)
	} else {
		text = autolink.ReplaceAllStringFunc(inlineMarkup.ReplaceAllString(text, `\$0`), func(s string) string {
			return s[:len(s)-1] + `\` + s[len(s)-1:]
		})
	}
	if r.link == "" {
		return text
	}
	return "[" + text + "](" + r.link + ")"
}

// codeSpan fences text with more backticks than it holds in a row.
func codeSpan(text string) string {
	fence := "`"
	for _, inner := range backticks.FindAllString(text, -1) {
		if len(inner) >= len(fence) {
			fence = inner + "`"
		}
	}
	if fence != "`" {
		text = " " + text + " "
	}
	return fence + text + fence
}
