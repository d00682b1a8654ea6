package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"
	"unicode"

	"golang.org/x/term"
	"golang.org/x/text/width"
)

// colour is the parameter of a terminal's escape sequence.
type colour string

const (
	bold    colour = "1"
	faint   colour = "2"
	red     colour = "1;31"
	green   colour = "1;32"
	magenta colour = "1;35"
	cyan    colour = "1;36"
)

type palette struct{ on bool }

func paletteFor(w io.Writer, when string) palette {
	return palette{when == "always" || when == "auto" && os.Getenv("NO_COLOR") == "" && isTerminal(w)}
}

func (p palette) paint(c colour, text string) string {
	if !p.on {
		return text
	}
	return "\x1b[" + string(c) + "m" + text + "\x1b[0m"
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb"
}

// printable keeps a project's text from steering the terminal, and makes it UTF-8.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r != '\t' && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

func printableLines(text string) string {
	lines := strings.Split(text, "\n")
	for i := range lines {
		lines[i] = printable(lines[i])
	}
	return strings.Join(lines, "\n")
}

// blank returns white space that is as wide as text.
func blank(text string) string {
	var b strings.Builder
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case r == '\t':
			b.WriteByte('\t')
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			b.WriteString("  ")
		case !unicode.In(r, unicode.Mn, unicode.Cf):
			b.WriteByte(' ')
		}
	}
	return b.String()
}

// progress keeps a line on a terminal up to date, and is silent elsewhere.
type progress struct {
	w io.Writer // nil if it is no terminal

	mu    sync.Mutex
	drawn time.Time
	width int
}

func newProgress(w io.Writer) *progress {
	if !isTerminal(w) {
		return &progress{}
	}
	return &progress{w: w}
}

func (p *progress) show(done, total int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.w == nil || done < total && time.Since(p.drawn) < 100*time.Millisecond {
		return
	}
	line := fmt.Sprintf("checking: %d of %s", done, counted(total, "file"))
	p.drawn, p.width = time.Now(), max(p.width, len(line))
	fmt.Fprintf(p.w, "\r%-*s", p.width, line)
}

func (p *progress) clear() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.width > 0 {
		fmt.Fprintf(p.w, "\r%*s\r", p.width, "")
	}
}
