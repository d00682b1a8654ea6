package fix

import (
	"regexp"
	"slices"
	"strings"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/source"
)

// exit is a way to keep a statement from running.
type exit struct {
	statements []string // the last one jumps
	headers    []Edit
	awkward    bool // skipping just the statement, if that can be done, suits the place better
}

func (e exit) jump() string { return strings.TrimSuffix(e.statements[len(e.statements)-1], ";") }

// wayOut chooses how to leave before a statement when the value of tested is out of range.
func (p *Problem) wayOut(statement, tested *source.Node) (exit, bool) {
	loop := statement.Parent.Enclosing((*source.Node).IsLoop)
	if loop == nil {
		return leaveFunction(statement)
	}
	inSwitch := statement.Parent.Enclosing(func(n *source.Node) bool { return n.Is(source.Switch) || n.Is(source.MacroBlock) || n == loop }) != loop
	cleanup := releases(statement, loop.Body().End)
	if value, constant := loop.Condition().Integer(); constant && value == 0 {
		return leaveFunction(statement)
	}
	fresh := variesFreely(loop, tested) || p.has(evidence.FirstIteration)
	switch {
	case fresh && canContinue(loop, statement):
		return exit{statements: append(cleanup, "continue;"), awkward: cleanup != nil}, true
	case inSwitch:
		out, ok := leaveFunction(statement)
		out.awkward = true
		return out, ok
	}
	return exit{statements: append(cleanup, "break;"), awkward: fresh}, true
}

// variesFreely reports whether a later round of the loop may bring tested back
// into range: it neither stays as it is nor only counts on.
func variesFreely(loop, tested *source.Node) bool {
	names := tested.Variables()
	start := loop.Start
	if loop.Is(source.For) {
		start = loop.Kids[0].End
	}
	loaded := tested.Find(func(n *source.Node) bool { return n.Is(source.Index) || n.Is(source.Prefix, "*") || n.Is(source.Call) })
	return loaded != nil || loop.Find(func(n *source.Node) bool {
		counts := n.IsStep() || n.Is(source.Assign, "+=", "-=")
		declared := n.Is(source.Declarator) && slices.Contains(names, n.Name)
		return n.Start >= start && (declared || !counts && slices.Contains(names, changed(n)))
	}) != nil
}

// canContinue reports whether the loop still advances if the rest of a round is skipped.
func canContinue(loop, statement *source.Node) bool {
	body := loop.Body()
	if changes(body, loop.Condition().Variables(), statement.Start, body.End) {
		return false
	}
	if loop.Is(source.For) && !loop.Kids[2].Is(source.Missing) || loop.Condition().HasEffect() {
		return true
	}
	return body.Find(func(n *source.Node) bool { return n.IsStep() && n.Start >= statement.Start }) == nil &&
		body.Find(func(n *source.Node) bool { return n.End <= statement.Start && !n.IsStatement() && n.HasEffect() }) != nil
}

func leaveFunction(statement *source.Node) (exit, bool) {
	function := statement.Function()
	if out, ok := viaCleanupLabel(statement); ok {
		return out, true
	}
	if function.HasWord("_Noreturn", "noreturn", "__noreturn__") {
		return exit{}, false
	}
	cleanup := releases(statement, function.End)
	out := exit{statements: append(cleanup, "return;"), awkward: cleanup != nil}
	if value := errorValue(function); value != "" {
		out.statements[len(cleanup)] = "return " + value + ";"
		used := function.Find(func(n *source.Node) bool { return n.Name == "NULL" }) != nil
		if value == "NULL" && !used {
			out.headers = includeStddef(statement)
		}
	}
	return out, true
}

var releasing = regexp.MustCompile(`^[a-z]?(free|close)$|^(closedir|munmap|va_end|freeaddrinfo)$|[a-z_](_free|_close|_destroy|_release|[uU]nlock|Free)$`)

// releases returns the statements from after a statement up to an offset that
// free what is held at it, and that a jump would skip.
func releases(statement *source.Node, end int) (calls []string) {
	for n := range statement.Up() {
		if !n.Parent.Is(source.Block) {
			continue
		}
		for _, later := range n.Parent.Kids {
			for later.Is(source.Labelled) && later.Name != "case" && later.Name != "default" {
				later = later.Kids[0]
			}
			if later.Start < n.End {
				continue
			}
			if later.End > end || later.Is(source.Labelled) || later.Is(source.Jump, "return", "goto") {
				break
			}
			if later.Is(source.Simple) && releasing.MatchString(later.Last().Callee()) && heldAt(later, statement) {
				calls = append(calls, later.String())
			}
		}
	}
	return calls
}

// heldAt reports whether the variables of n have the values there that they have at an earlier statement.
func heldAt(n, statement *source.Node) bool {
	names := n.Variables()
	return visibleAt(n, statement) && !slices.ContainsFunc(names, func(name string) bool { return !isSet(statement, name) }) &&
		!changes(statement.Function(), names, statement.Start, n.Start)
}

// viaCleanupLabel leaves as the function's nearest failure does, if that goes to a label further down.
func viaCleanupLabel(statement *source.Node) (exit, bool) {
	function := statement.Function()
	var model, label *source.Node
	for n := range function.All() {
		if !n.Is(source.Jump, "goto") || model != nil && n.Start > statement.Start {
			continue
		}
		target := function.Find(func(m *source.Node) bool { return m.Is(source.Labelled) && m.Name == n.Name })
		if target != nil && target.Start >= statement.End && target.Parent == function.Body() {
			model, label = n, target
		}
	}
	if model == nil {
		return exit{}, false
	}
	var out exit
	var assigned []string
	if block := model.Parent; block.Is(source.Block) && block.Parent.Is(source.If) {
		for _, s := range block.Kids {
			if status := s.Last(); s.Is(source.Simple) && status.Is(source.Assign, "=") && status.Kids[1].IsConstant() && visibleAt(s, statement) {
				out.statements, assigned = append(out.statements, s.String()), append(assigned, status.Target())
			}
		}
	}
	out.statements = append(append(out.statements, releases(statement, label.Start)...), "goto "+label.Name+";")
	return out, canJump(statement, label, assigned)
}

// canJump reports whether a goto before a statement leaves no variable unset that
// the code at the label needs, and enters the scope of no variable-length array.
func canJump(statement, label *source.Node, assigned []string) bool {
	return label.Parent.Find(func(n *source.Node) bool {
		if length := n.Length(); length != nil && n.Parent.Parent == label.Parent && n.Start >= statement.Start && n.End <= label.Start {
			return !length.IsConstant()
		}
		if !n.Is(source.Ident) || n.Start < label.Start || slices.Contains(assigned, n.Name) {
			return false
		}
		d := n.Lookup(n.Name)
		return d != nil && d.Start < label.Start && (d.Start >= statement.Start || !isSet(statement, n.Name))
	}) == nil
}

var (
	errorName    = regexp.MustCompile(`^-|(?i:err|fail|inval|bad|null|false|^eof$|nomem)|^E[A-Z]+$`)
	successName  = regexp.MustCompile(`(^|_)(OK|SUCCESS)$`)
	signedType   = regexp.MustCompile(`(^| )(int|long|short|signed|ssize_t|off_t|ptrdiff_t|int\d+_t)$|^$`)
	numberedType = regexp.MustCompile(`(^| )(unsigned|char|float|double|_Bool|size_t|uint\w+_t|enum)( |$)`)
)

// errorValue returns what a function returns when it fails, or "" if it returns nothing.
func errorValue(function *source.Node) string {
	typeName := baseType(function)
	valued := function.Find(func(n *source.Node) bool { return n.Is(source.Jump, "return") && len(n.Kids) > 0 }) != nil
	pointer := strings.Contains(typeName, "*")
	if !pointer && (function.HasWord("void") || !valued && function.Name != "main") {
		return ""
	}
	if usual := usualFailure(function); usual != "" {
		return usual
	}
	// Macros may stand before the name of the type.
	words := strings.Fields(typeName)
	last := len(words) - 1
	if last > 0 && slices.Contains([]string{"struct", "union", "enum"}, words[last-1]) {
		last--
	}
	named := strings.Join(words[max(last, 0):], " ")
	for _, name := range enumerators(function.File, named) {
		if !pointer && errorName.MatchString(name) && !successName.MatchString(name) && !strings.Contains(name, "NO") {
			return name
		}
	}
	success := successValue(function)
	switch {
	case pointer:
		return "NULL"
	case function.Name == "main":
		return "1"
	case function.HasWord("bool"):
		return "false"
	case successName.MatchString(success):
		return "-1"
	case numberedType.MatchString(typeName):
		return "0"
	case signedType.MatchString(typeName) || success == "0":
		return "-1"
	}
	// Whatever a typedef stands for, this is a zero of it.
	return "(" + named + "){0}"
}

// enumerators returns the names in the file's definition of a type, if that is an enum.
func enumerators(file *source.File, typeName string) (names []string) {
	for i, t := range file.Tokens() {
		tagged := file.Spell(i-2) == "enum"
		if !tagged && file.Spell(i-1) != "enum" || file.Spell(i) != "{" || t.Match < 0 {
			continue
		}
		if end := int(t.Match); file.Spell(end+1) == typeName || tagged && "enum "+file.Spell(i-1) == typeName {
			for k := i + 1; k < end; k++ {
				if before := file.Spell(k - 1); before == "{" || before == "," {
					names = append(names, file.Spell(k))
				}
			}
		}
	}
	return names
}

// successValue returns what a function returns at its end, or "".
func successValue(function *source.Node) string {
	if last := function.Body().Last(); last.Is(source.Jump, "return") && len(last.Kids) > 0 {
		return last.Kids[0].Bare().String()
	}
	return ""
}

// usualFailure returns the constant that the function most often returns early, or "".
// One that looks like an error wins, and the one that it ends with never does.
func usualFailure(function *source.Node) (usual string) {
	success := successValue(function)
	votes := map[string]int{}
	for n := range function.All() {
		if !n.Is(source.Jump, "return") || len(n.Kids) == 0 || !n.Kids[0].IsConstant() && !n.Kids[0].Reads("false") {
			continue
		}
		value := n.Kids[0].Bare().String()
		switch early := n.Parent.Is(source.If) || n.Parent.Parent.Is(source.If); {
		case errorName.MatchString(value):
			votes[value] += 100
		case early && success != "" && value != success:
			votes[value]++
		}
		if votes[value] > votes[usual] {
			usual = value
		}
	}
	return usual
}
