package program

import (
	"bytes"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"fencepost/analysis/internal/front/build"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/source"
	"fencepost/analysis/internal/whole/link"
	"fencepost/internal/textfile"
)

// sketch is what the text of a file that is not compiled tells of its names.
type sketch struct {
	defines  []ir.Symbol // sorted
	words    map[ir.Symbol]bool
	includes map[string]bool // as they are spelled

	info os.FileInfo
}

// sketches reads a file again only when it changes.
type sketches struct{ known sync.Map }

// of returns nil for a file that is there but cannot be read.
func (s *sketches) of(path string) *sketch {
	const clockGrain = 2 * time.Second // a younger file may change again and keep its time
	info, err := os.Stat(path)
	if os.IsNotExist(err) {
		return &sketch{} // the database is out of date, or the build has not made it yet
	} else if err != nil {
		return nil
	}
	if known, ok := s.known.Load(path); ok {
		if k := known.(*sketch); k.info.Size() == info.Size() && k.info.ModTime().Equal(info.ModTime()) {
			return k
		}
	}
	text, err := textfile.Read(path, textfile.MaxSource)
	if err != nil {
		return nil
	}
	k := &sketch{words: map[ir.Symbol]bool{}, includes: map[string]bool{}, info: info}
	if build.IsAssembly(path) {
		k.readAssembly(text)
	} else {
		k.readC(source.New(text))
	}
	slices.Sort(k.defines)
	if k.defines = slices.Compact(k.defines); time.Since(info.ModTime()) > clockGrain {
		s.known.Store(path, k)
	}
	return k
}

var (
	assemblyComment = regexp.MustCompile(`(?s:/\*.*?\*/)|//.*`)
	assemblyWord    = regexp.MustCompile(`[A-Za-z_]\w*`)
	assemblyExport  = regexp.MustCompile(`(?im)^\s*(?:\.?(?:globa?l|weak|export|public)\s+|\w*(?:entry|func|global|leaf|sym)\w*\s*[(\s]\s*)([a-z_]\w*)`)
)

// readAssembly knows each name with and without the underscore that some targets add. A macro such as ENTRY may export one.
func (k *sketch) readAssembly(text []byte) {
	text = assemblyComment.ReplaceAll(text, []byte(" "))
	for _, word := range assemblyWord.FindAll(text, -1) {
		k.words[ir.Symbol(word)], k.words[ir.Symbol(bytes.TrimPrefix(word, []byte("_")))] = true, true
	}
	for _, m := range assemblyExport.FindAllSubmatch(text, -1) {
		k.defines = append(k.defines, ir.Symbol(m[1]), ir.Symbol(bytes.TrimPrefix(m[1], []byte("_"))))
	}
}

func (k *sketch) readC(file *source.File) {
	tokens := slices.Clone(file.Tokens())
	for _, d := range file.Directives() {
		if d.Name == "include" {
			name := strings.Trim(string(file.Text[d.Start:d.End]), " \t\r\n")
			if fields := strings.FieldsFunc(name, func(r rune) bool { return r == '"' || r == '<' || r == '>' }); len(fields) > 1 {
				k.includes[fields[1]] = true
			}
		} else {
			tokens = append(tokens, d.Tokens...)
		}
	}
	for i, t := range tokens {
		member := i > 0 && slices.Contains([]string{".", "->"}, tokens[i-1].Spell(file.Text))
		if t.Kind == source.Name && !member {
			k.words[ir.Symbol(t.Spell(file.Text))] = true
		}
	}
	k.defines = append(k.defines, definedForC(file)...)
	for _, f := range file.Functions() {
		name := ir.Symbol(f.Name)
		switch {
		case slices.Contains(strings.Fields(string(file.Text[f.Head.Start:f.Head.End])), "static"):
			delete(k.words, name)
			k.defines = slices.DeleteFunc(k.defines, func(other ir.Symbol) bool { return other == name })
		case name != link.Main || !conditional(file, f.NameAt.Start): // a self-test may be switched off
			k.defines = append(k.defines, name)
		}
	}
}

// definedForC returns the functions that C++ defines with extern "C", which may stand in a namespace.
func definedForC(file *source.File) (names []ir.Symbol) {
	tokens := file.Tokens()
	for i := range tokens {
		if file.Spell(i) != `"C"` || file.Spell(i-1) != "extern" {
			continue
		}
		end, block := len(tokens), file.Spell(i+1) == "{"
		if block {
			i, end = i+1, int(tokens[i+1].Match)
		}
		for j := i + 1; j < end && (block || file.Spell(j-1) != ";" && file.Spell(j-1) != "}"); j++ {
			after := int(tokens[j].Match) + 1
			if file.Spell(j) == "(" && tokens[j-1].Kind == source.Name && file.Spell(after) == "{" && file.Spell(j-1) != string(link.Main) {
				names = append(names, ir.Symbol(file.Spell(j-1)))
			}
			if word := file.Spell(j); word == "(" || word == "{" {
				j = max(j, after-1)
			}
		}
	}
	return names
}

// conditional reports whether an offset is inside an #if.
func conditional(file *source.File, offset int) bool {
	depth := 0
	for _, d := range file.Directives() {
		switch {
		case d.Start > offset:
		case strings.HasPrefix(d.Name, "if"):
			depth++
		case d.Name == "endif":
			depth--
		}
	}
	return depth > 0
}

// names returns the sketch's names among those that are known. By the macros of a
// header, a file may use whatever that declares.
func (k *sketch) names(known map[ir.Symbol]bool, byHeader map[string][]ir.Symbol) link.Names {
	uses := map[ir.Symbol]bool{}
	for word := range k.words {
		if known[word] {
			uses[word] = true
		}
	}
	for header := range k.includes {
		for _, name := range byHeader[filepath.Base(header)] {
			uses[name] = true
		}
	}
	for _, name := range k.defines {
		delete(uses, name)
	}
	delete(uses, link.Main)
	return link.Names{Defines: k.defines, Uses: slices.Sorted(maps.Keys(uses))}
}
