package unit

import (
	"slices"
	"strings"
	"sync"

	"fencepost/analysis/internal/source"
)

// traits say what some code may do once its macros are expanded. A wrong yes only costs a whole compile.
type traits uint8

const (
	reachesOut       traits = 1 << iota // it can change the meaning of code outside its function, or depends on such code's
	tellsLine                           // it depends on its line numbers
	namesFunction                       // it has the name of one of the unit's functions
	pastes                              // it joins its arguments to other tokens
	declaresArgument                    // it declares a name that it is given
)

// builtinTraits are those of words that no header defines.
var builtinTraits = map[string]traits{
	"_Pragma": reachesOut, "__pragma": reachesOut, "__COUNTER__": reachesOut, "extern": reachesOut,
	"asm": reachesOut, "__asm": reachesOut, "__asm__": reachesOut, "_asm": reachesOut, "<%": reachesOut, "%>": reachesOut,
	"__LINE__": tellsLine, "__builtin_LINE": tellsLine, "##": pastes, "%:%:": pastes,
}

// reach works out traits. It is safe for concurrent use.
type reach struct {
	macros    []*macroSet
	functions map[string]bool
	ownAssert bool // the project defines assert

	mu    sync.Mutex
	known map[string]traits
	open  []string // the macros being expanded
}

// of returns the traits of some code.
func (r *reach) of(words []string) traits {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.sequence(words, nil)
}

// wordsOf spells the tokens of a text, but for its comments.
func wordsOf(text []byte) (words []string) {
	s := source.NewScanner(text)
	for t := s.Next(); t.Kind != source.EOF; t = s.Next() {
		if t.Kind != source.Comment {
			words = append(words, t.Spell(text))
		}
	}
	return words
}

func (r *reach) word(word string) traits {
	t, ok := r.known[word]
	if ok {
		return t
	}
	if t = builtinTraits[word]; r.functions[word] {
		t |= namesFunction
	}
	const deepest = 200
	switch at := slices.Index(r.open, word); {
	case !isName(word) || at >= 0 && at == len(r.open)-1:
		return t
	case at >= 0 || len(r.open) > deepest:
		return t | reachesOut // what is known of the macros in a cycle would be incomplete
	}
	r.open = append(r.open, word)
	for _, set := range r.macros {
		for _, m := range set.byName[word] {
			words := wordsOf([]byte(m.replacement))
			own := r.sequence(words, m.parameters)
			if m.parameters == nil && !isName(wordAt(words, len(words)-1)) && !slices.Contains(words, "__VA_ARGS__") { // no arguments reach it
				own &^= pastes | declaresArgument
			}
			t |= own
			if balance(words) != 0 {
				t |= reachesOut
			}
		}
	}
	if word == "assert" && !r.ownAssert {
		t &^= tellsLine // the line of a failed assertion is read as 0
	}
	r.open, r.known[word] = r.open[:len(r.open)-1], t
	return t
}

// balance is not 0 if the braces do not pair up.
func balance(words []string) (depth int) {
	for _, word := range words {
		if word == "{" {
			depth++
		} else if word == "}" {
			if depth--; depth < 0 {
				break
			}
		}
	}
	return depth
}

// sequence returns the traits of code, or of the replacement of a macro with parameters.
func (r *reach) sequence(words, parameters []string) (all traits) {
	for i, word := range words {
		if slices.Contains(parameters, word) {
			continue
		}
		t := r.word(word)
		if all |= t; wordAt(words, i+1) == "##" && wordAt(words, i-1) != "##" {
			all |= r.pasted(word)
		}
		if t&(pastes|declaresArgument) != 0 && wordAt(words, i+1) == "(" {
			all |= r.arguments(t, words[i+1:groupEnd(words, i+1)], parameters)
		}
	}
	for i := range words {
		if startsDeclaration(words, i) {
			all |= r.declaration(words[i:], parameters)
		}
	}
	return all
}

// arguments returns what a macro with traits t may make of the names that it is given.
func (r *reach) arguments(t traits, group, parameters []string) (all traits) {
	for i, word := range group {
		next := wordAt(group, i+1)
		if !isName(word) || next != "," && next != ")" || slices.Contains(parameters, word) {
			continue
		}
		if t&pastes != 0 && (next == "," || i == 1) && wordAt(group, i-1) != "." && wordAt(group, i-1) != "->" {
			all |= r.pasted(word)
		}
		if t&declaresArgument != 0 && r.word(word)&namesFunction != 0 {
			all |= reachesOut
		}
	}
	return all
}

// pasted returns the traits of the macros whose names start with a word.
func (r *reach) pasted(start string) (all traits) {
	if !isName(start) {
		return 0
	}
	for _, set := range r.macros {
		for _, name := range set.startingWith(start) {
			if !slices.Contains(r.open, name) {
				all |= r.word(name) & (reachesOut | tellsLine)
			}
		}
	}
	return all
}

var (
	statementWords = source.WordSet("if else for while do switch case default goto return break continue sizeof _Alignof _Generic")
	typeWords      = source.WordSet("void char short int long float double signed unsigned _Bool const volatile struct union enum _Noreturn")
	// groupWords are specifiers with an operand in brackets.
	groupWords = source.WordSet("__attribute__ __attribute __declspec _Alignas alignas _Atomic typeof __typeof __typeof__ typeof_unqual")
)

func isName(word string) bool {
	return word != "" && !strings.ContainsAny(word, `"'`) && (word[0] == '_' || word[0] == '$' || word[0] >= 0x80 || 'a' <= word[0]|0x20 && word[0]|0x20 <= 'z')
}

func wordAt(words []string, i int) string {
	if i < 0 || i >= len(words) {
		return ""
	}
	return words[i]
}

// groupEnd returns the index after the bracket that closes words[open].
func groupEnd(words []string, open int) int {
	depth := 0
	for i := open; i < len(words); i++ {
		switch words[i] {
		case "(", "[", "{":
			depth++
		case ")", "]", "}":
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
	return len(words)
}

func startsDeclaration(words []string, i int) bool {
	switch wordAt(words, i-1) {
	case ":":
		for k := i - 2; k >= 0 && words[k] != ";" && words[k] != "{" && words[k] != "}"; k-- {
			if words[k] == "?" || words[k] == "_Generic" {
				return false
			}
		}
		fallthrough
	case "", ";", "{", "}":
		return isName(words[i]) || words[i] == "[" && wordAt(words, i+1) == "["
	case "(", ",": // it may be the argument of a macro
		return typeWords[words[i]] || groupWords[words[i]]
	}
	return false
}

// declaration reports reachesOut if words may start with a declaration of a function. Clang
// merges that with the function's other declarations, whichever scope they are in.
func (r *reach) declaration(words, parameters []string) (all traits) {
	names := 0 // the specifiers and declarators so far
	for i := 0; i < len(words); i++ {
		switch word, next := words[i], wordAt(words, i+1); {
		case statementWords[word]:
			return all
		case isName(word) && next == "(":
			end := groupEnd(words, i+1)
			if r.declaresFunction(word, words[i+1:end], wordAt(words, end), names) {
				return reachesOut
			}
			i, names = end-1, names+1
		case isName(word):
			if declared := names > 0 && next != "=" && next != "["; declared && slices.Contains(parameters, word) {
				all |= declaresArgument
			} else if tag := wordAt(words, i-1); declared && tag != "struct" && tag != "union" && tag != "enum" && r.word(word)&namesFunction != 0 {
				return reachesOut // through a typedef
			}
			names++
		case word == "(" && names > 0 && r.declaresFunction("int", words[i:groupEnd(words, i)], wordAt(words, groupEnd(words, i)), names):
			return reachesOut
		case word == "[", word == "(", word == "{" && hasTag(words[:i]):
			i = groupEnd(words, i) - 1
		case word == "=" && names > 1:
			i = initialiserEnd(words, i) - 1
		case word != "*" && word != "##" && (word != "," || names < 2):
			return all
		}
	}
	return all
}

// declaresFunction judges a word with a group in round brackets, that follows some names and precedes next.
func (r *reach) declaresFunction(word string, group []string, next string, names int) bool {
	switch {
	case strings.Contains(word, "typeof"):
		return len(group) == 3 && r.word(group[1])&namesFunction != 0
	case groupWords[word]:
		return false
	case wordAt(group, 1) == "*": // as in int (*pointer)(void), or int (*function(void))(void)
		return (names > 0 || typeWords[word] || next == "(") && slices.Contains(group[1:], "(")
	case typeWords[word]:
		return next == "(" || slices.Contains(group[1:], "(") || r.word(wordAt(group, 1))&namesFunction != 0
	}
	return names > 0 || len(group) == 3 && next == "(" && r.word(group[1])&namesFunction != 0
}

func hasTag(words []string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return word == "struct" || word == "union" || word == "enum" })
}

func initialiserEnd(words []string, i int) int {
	for ; i < len(words); i++ {
		switch words[i] {
		case "(", "[", "{":
			i = groupEnd(words, i) - 1
		case ",", ";", ")", "}":
			return i
		}
	}
	return i
}
