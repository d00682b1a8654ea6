package fix

import (
	"regexp"
	"slices"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/source"
)

// failure is what a function returns when it fails.
type failure struct {
	value string // empty if it returns nothing
	guess bool   // callers may not take it for a failure
}

var (
	errorWord    = anyWord(`\w*err(or)?|fail\w*|inval\w*|bad\w*|nomem|eof|overflow`)
	successWord  = anyWord(`e?ok|success|none|noerr(or)?`)
	noError      = regexp.MustCompile(`(?i)no_?err`)
	errnoName    = regexp.MustCompile(`^E[A-Z0-9]+$`)
	retryWord    = anyWord(`e?again|retry|e?wouldblock|e?busy|e?intr|e?inprogress|pending|want`)
	badValueWord = anyWord(`e?inval\w*|e?range|e?overflow|bounds|size|length|arg\w*|param\w*`)
	statusWord   = anyWord(`err\w*|status|result|ret\w*|rc|code|state`)
	alarmWord    = anyWord(`err\w*|fail\w*|invalid|bad|differ\w*|\w*cmp|compare|mismatch|corrupt\w*|blocked|banned|denied|full|busy|not`)
	questionWord = anyWord(`is|has|can|valid|equals?|same|matches|contains|allowed`)
	yesWord      = anyWord(`ok|valid|equal|same|match(ed)?|found|success`)
	maskWord     = anyWord(`\w*mask|msk|max`)
	boolWord     = anyWord(`\w*bool(ean)?`)
)

// namesError reports whether a constant says by itself that something went wrong.
func namesError(value string) bool {
	named := value != strings.ToLower(value) && (errorWord(value) || errnoName.MatchString(value))
	return (named || strings.HasPrefix(value, "-")) && !successWord(value) && !noError.MatchString(value)
}

// isFixed reports whether n is a constant, which an enumerator need not be spelled like.
func isFixed(n *source.Node) bool {
	n = n.Bare()
	return n.IsConstant() || n.Is(source.Ident) && n.Lookup(n.Name) == nil && (n.Name != strings.ToLower(n.Name) || isTrue(n.Name) || isFalse(n.Name))
}

func isTrue(value string) bool  { return value == "1" || strings.EqualFold(value, "true") }
func isFalse(value string) bool { return value == "0" || strings.EqualFold(value, "false") }

// results are the values that a function returns, directly or through a variable.
type results struct {
	values   []*source.Node
	last     string // what it ends with if no test steps in; empty if that is computed
	variable string // that it ends with
}

func resultsOf(function *source.Node) (r results) {
	var variables []string
	for n := range function.All() {
		if !n.Is(source.Jump, "return") || len(n.Kids) == 0 {
			continue
		}
		value := n.Kids[0].Bare()
		final := n.Parent == function.Body() || n.Parent.Is(source.Labelled) && n.Parent.Parent == function.Body()
		final = final && r.last == "" && r.variable == ""
		if d := value.Lookup(value.Name); value.Is(source.Ident) && d != nil && !d.IsParameter() {
			if variables = append(variables, value.Name); final {
				r.variable = value.Name
			}
			continue
		}
		if r.values = append(r.values, value); final && isFixed(value) {
			r.last = value.String()
		}
	}
	for n := range function.All() {
		if !slices.Contains(variables, changed(n)) {
			continue
		}
		value := n
		if n.Op == "=" {
			value = n.Last().Bare()
		}
		r.values = append(r.values, value)
	}
	return r
}

func (r results) all(test func(*source.Node) bool) bool {
	return !slices.ContainsFunc(r.values, func(n *source.Node) bool { return !test(n) })
}

// areTruths reports whether the results are yes or no, so that -1 would be a yes.
func (r results) areTruths() bool {
	return slices.ContainsFunc(r.values, isTest) && r.all(func(n *source.Node) bool { return isTest(n) || isFalse(n.String()) || n.Is(source.Call) })
}

// isTest reports whether the value of n is a yes or a no, and may be a yes.
func isTest(n *source.Node) bool {
	switch n = n.Uncast(); {
	case n.Is(source.Choice) && len(n.Kids) == 3:
		arms := n.Kids[1:]
		return slices.ContainsFunc(arms, isTest) && !slices.ContainsFunc(arms, func(arm *source.Node) bool { return !isTest(arm) && !isFalse(arm.Bare().String()) })
	case n.Is(source.Binary, "&"):
		return slices.ContainsFunc(n.Kids, isFlag)
	}
	return n.IsComparison() || n.Is(source.Binary, "&&", "||") || n.Is(source.Prefix, "!") || n.Is(source.Assign, "&=") || isTrue(n.String())
}

// isFlag reports whether n picks out a bit, where a wider mask would leave a number.
func isFlag(n *source.Node) bool {
	n = n.Uncast()
	if value, known := n.Integer(); known {
		return value > 0 && value&(value-1) == 0
	}
	if n.Is(source.Binary, "<<") {
		return isFlag(n.Kids[0])
	}
	return n.Is(source.Ident) && isFixed(n) && !maskWord(n.Name)
}

// mayBeTruths reports whether nothing in the results speaks against yes or no.
func (r results) mayBeTruths() bool {
	return !statusWord(r.variable) && slices.ContainsFunc(r.values, func(n *source.Node) bool { return !isFalse(n.String()) }) &&
		r.all(func(n *source.Node) bool { return !isFixed(n) || isTrue(n.String()) || isFalse(n.String()) })
}

// usual returns the constant that the function most often fails with, or "".
func (r results) usual() (usual string) {
	votes := map[string]int{}
	for _, n := range r.values {
		value := n.String()
		switch {
		case !isFixed(n) || retryWord(value):
			continue
		case namesError(value) && badValueWord(value):
			votes[value] += 1 << 20
		case namesError(value):
			votes[value] += 1 << 10
		case value != r.last && !successWord(value) && afterFailedTest(n.Statement(), r.last != ""):
			votes[value]++
		}
		if votes[value] > votes[usual] {
			usual = value
		}
	}
	return usual
}

// afterFailedTest reports whether a statement is in the arm of an if that finds a
// null pointer or a negative value; or with mismatch, two things that differ.
func afterFailedTest(statement *source.Node, mismatch bool) bool {
	if statement.Parent.Is(source.Block) {
		statement = statement.Parent
	}
	if !statement.Parent.Is(source.If) || statement.Parent.Kids[1] != statement {
		return false
	}
	return statement.Parent.Kids[0].Find(func(n *source.Node) bool {
		switch {
		case n.Is(source.Prefix, "!"):
			d := n.Lookup(n.Kids[0].Name)
			return n.Kids[0].Is(source.Ident) && d != nil && strings.Contains(d.Type, "*")
		case n.Is(source.Binary, "!="):
			return mismatch && !n.Kids[1].Reads("NULL") && (!n.Kids[1].Reads("0") || comparingName(n.Kids[0].Callee()))
		}
		return n.Is(source.Binary, "==") && n.Kids[1].Reads("NULL") || n.Is(source.Binary, "<") && n.Kids[1].Reads("0")
	}) != nil
}

// failure returns what the function around the access can return to say that it
// failed. It returns false if every value that it could choose may mean success.
func (p *Problem) failure() (failure, bool) {
	function, t := p.Node.Function(), p.Remedy.Returns
	r := resultsOf(function)
	if t.Void || t.Kind == ir.COther && len(r.values) == 0 && r.variable == "" {
		return failure{}, true
	}
	usual := r.usual()
	switch {
	case function.Name == "main" && (usual == "" || usual == "0" || usual == "NULL"):
		return failure{value: "1"}, true
	case t.Kind == ir.CPointer && (usual == "" || !namesError(usual)):
		// A function that returns the text of its complaint ends with null if it has none.
		isNull := func(n *source.Node) bool { return n.Reads("NULL") || n.Reads("0") }
		complains := (r.last == "NULL" || r.last == "0") && r.all(func(n *source.Node) bool { return isNull(n) || n.Is(source.Strings) })
		return failure{value: "NULL"}, !complains
	case usual != "":
		return failure{value: usual}, true
	case boolWord(t.Name) || t.Kind != ir.CEnum && (r.areTruths() || questionWord(function.Name) && r.mayBeTruths()):
		return p.answerNo(r)
	}
	if name := errorOfType(function, t.Name, t.Kind == ir.CEnum); name != "" {
		return failure{value: name}, true
	}
	status := statusWord(t.Name) || statusWord(r.variable) || r.last == "0" || successWord(r.last)
	switch {
	case t.Kind == ir.CSigned && t.Name != "char":
		return failure{value: "-1"}, true
	case t.Kind == ir.CEnum || status || alarmWord(function.Name) || p.dropsChecksum(p.Node.Statement()):
		return failure{}, false
	case t.Kind == ir.CStruct || t.Kind == ir.CUnion:
		return failure{value: "(" + t.Name + "){0}", guess: true}, p.isGetter()
	}
	return failure{value: "0", guess: !p.isGetter() && t.Name != "size_t"}, true
}

// isGetter reports whether the function returns just what the access reads.
func (p *Problem) isGetter() bool {
	s := p.Node.Statement()
	return s.Is(source.Jump, "return") && s.Last().Uncast() == p.Node && p.Callee == ""
}

// answerNo returns the failure of a function that returns yes or no, if that is the no.
func (p *Problem) answerNo(r results) (failure, bool) {
	function, t := p.Node.Function(), p.Remedy.Returns
	no := failure{value: "0"}
	if t.Name == "bool" || t.Name == "_Bool" && function.HasWord("bool") {
		no.value = "false"
	}
	for _, n := range r.values {
		if value := n.String(); isFalse(value) {
			no.value = value
		}
	}
	differs := slices.ContainsFunc(r.values, func(n *source.Node) bool { return n.Is(source.Binary, "!=") && isMismatch(n) })
	switch {
	case alarmWord(function.Name) || alarmWord(r.variable) || differs:
		return no, false
	case boolWord(t.Name) || questionWord(function.Name) || yesWord(r.variable):
		return no, true
	}
	// Among plain integers, 0 is just as often the code of success.
	no.guess = slices.ContainsFunc(r.values, func(n *source.Node) bool { return isFalse(n.String()) }) ||
		!isTrue(r.last) && !p.Node.Statement().Is(source.Jump)
	return no, r.last != "0" && r.variable == ""
}

// errorOfType returns the error among the values of a named type that the file shows, or "".
func errorOfType(function *source.Node, typeName string, isEnum bool) string {
	names := enumerators(function.File, typeName)
	if isEnum || statusWord(typeName) {
		for _, other := range function.File.Functions() {
			if head := " " + function.File.Words(other.Head) + " "; strings.Contains(head, " "+typeName+" ") && !strings.Contains(head, "*") {
				if definition := function.File.NodeAt(other.NameAt.Start); definition.Is(source.Definition) {
					names = append(names, resultsOf(definition).usual())
				}
			}
		}
	}
	names = slices.DeleteFunc(names, func(name string) bool { return !namesError(name) || retryWord(name) })
	if len(names) == 0 {
		return ""
	}
	return names[max(slices.IndexFunc(names, badValueWord), 0)]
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
