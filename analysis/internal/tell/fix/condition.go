package fix

import (
	"strconv"
	"strings"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/source"
)

// comparison is a condition under which an access stays inside on one side.
type comparison struct{ value, op, limit string }

var (
	negated  = map[string]string{"<": ">=", "<=": ">", ">": "<=", ">=": "<"}
	mirrored = map[string]string{"<": ">", "<=": ">=", ">": "<", ">=": "<="}
	toggled  = map[string]string{"<": "<=", "<=": "<", ">": ">=", ">=": ">"}
)

// condition is the comparisons that must all hold, the lower bound first.
type condition []comparison

// spell returns the condition, or its opposite if holds is false.
func (c condition) spell(holds bool) string {
	var parts []string
	for _, side := range c {
		op := side.op
		if !holds {
			op = negated[op]
		}
		parts = append(parts, side.value+" "+op+" "+side.limit)
	}
	return strings.Join(parts, " "+connective(holds)+" ")
}

func connective(holds bool) string {
	if holds {
		return "&&"
	}
	return "||"
}

// subject is what a check tests: the operand is its text plus a constant.
type subject struct {
	text  string
	shift int64
	node  *source.Node
}

// subject returns the operand in a form that can be evaluated once more, just before the access.
func (p *Problem) subject() (subject, bool) {
	if p.Decider == nil {
		return subject{}, false
	}
	n := p.Decider.Bare()
	s := subject{node: n}
	shared := n.Find(func(m *source.Node) bool { return m.IsAccess() || m.Is(source.Ident) && !isOwn(m) }) != nil
	switch {
	case p.Remedy.Volatile && shared && !p.Operand.Length:
		return s, false
	case p.Operand.Length:
		s.text = stringLength(p.Callee) + "(" + n.String() + ")"
		return s, !n.HasEffect()
	case n.IsStep():
		s.node = n.Kids[0].Bare()
		if n.Is(source.Prefix) && p.Operand.Unsigned {
			s.text = s.node.String() + " " + n.Op[:1] + " 1"
			return s, !s.node.HasEffect()
		} else if n.Is(source.Prefix) {
			s.shift = map[string]int64{"++": 1, "--": -1}[n.Op]
		}
	case !p.Operand.Unsigned:
		// A constant goes to the other side, where it cannot overflow.
		s.node, s.shift = splitConstant(n)
	}
	s.text = operand(s.node, "+")
	return s, !s.node.HasEffect()
}

func stringLength(callee string) string {
	if strings.HasPrefix(callee, "wcs") || strings.HasPrefix(callee, "wcp") {
		return "wcslen"
	}
	return "strlen"
}

// splitConstant takes `x + 2` apart into `x` and 2.
func splitConstant(n *source.Node) (*source.Node, int64) {
	if n.Is(source.Binary, "+", "-") && n.Kids[1].Is(source.Literal) {
		if k, ok := n.Kids[1].Integer(); ok && n.Op == "+" {
			return n.Kids[0].Bare(), k
		} else if ok {
			return n.Kids[0].Bare(), -k
		}
	}
	return n, 0
}

// open returns the sides that a check has to cover.
func (p *Problem) open() (below, above bool) {
	below, above = p.OpenBelow, p.OpenAbove
	if p.shown() {
		below, above = below || p.Below, above || !p.Below
	}
	below, above = below && !p.Remedy.NeverLow, above && !p.Remedy.NeverHigh
	if p.unsigned() && (p.Operand.Min == "0" || strings.HasPrefix(p.Operand.Min, "-")) && below {
		return false, true // it wraps instead
	}
	return below, above
}

func (p *Problem) unsigned() bool { return p.Operand.Unsigned || p.Operand.Length }

// lower returns the comparison that keeps the subject from going too low, for use at a node.
func (p *Problem) lower(s subject, at *source.Node) (comparison, bool) {
	_, constant := number(p.Operand.Min)
	usable := constant || p.Operand.Min != "" && p.meaningful(p.Operand.Min, at)
	return comparison{s.text, ">=", plus(p.Operand.Min, -s.shift)}, usable
}

// upper returns the comparison that keeps the subject from going too high, for use at a node.
func (p *Problem) upper(s subject, at *source.Node) (comparison, bool) {
	o := p.Operand
	op, limit := "<", o.End
	if limit == "" || p.Callee != "" && !source.Same(o.End, p.Object.Count) {
		op, limit = "<=", o.Max
	}
	a, ok := p.spell(limit, at)
	if total, used, differs := strings.Cut(limit, " - "); differs && isNumber(total) {
		whole, _ := p.spell(total, at)
		a = amount{whole.text + " - " + used, whole.sizeof}
	}
	// Beside an unsigned limit, a negative subject that is right would count as huge.
	if least, fixed := number(o.Min); !p.unsigned() && !a.sizeof && p.Remedy.LimitMayBeUnsigned && (!fixed || least < s.shift) {
		stem, _ := source.SplitSum(a.text)
		a.text, ok = "(long long)"+a.text, ok && !strings.Contains(stem, " ")
	}
	return comparison{s.text, op, plus(a.beside(p.unsigned()), -s.shift-p.reserved()-p.alsoTouched())}, ok
}

// alsoTouched returns how many elements after the access one check has to cover, since they are sure to be touched too.
func (p *Problem) alsoTouched() int64 {
	if len(p.Claims) == 0 || !isNumber(p.Operand.Max) {
		return 0 // less than a limit that may be 0 could wrap
	}
	if p.Callee == "" {
		return p.further()
	}
	// A copy may be followed by its terminator.
	if after := next(p.Node.Statement()); after.Is(source.Simple) && after.Last().Is(source.Assign, "=") && p.Operand.Arg >= 0 && p.Write && p.Object.ElemSize == 1 {
		if store := after.Last().Kids[0].Bare(); isElement(store) && addressOf(store).equals(linearOf(p.Node.Argument(p.Arg)).add(1, linearOf(p.Decider))) {
			return 1
		}
	}
	return 0
}

// reserved returns 1 if the access fills a string in a loop that its terminator is stored after, else 0.
func (p *Problem) reserved() int64 {
	loop := p.Node.Enclosing((*source.Node).IsLoop)
	if loop == nil || !p.Write || p.Callee != "" || !loop.Parent.Is(source.Block) {
		return 0
	}
	unstepped := strings.NewReplacer("++", "")
	if after := next(loop); after.Is(source.Simple) {
		store := after.Last()
		if store.Is(source.Assign, "=") && source.Same(unstepped.Replace(store.Target()), unstepped.Replace(p.Node.String())) {
			return 1
		}
	}
	return 0
}

// otherSubscripts returns the condition on those subscripts of the access that the finding is not about.
func (p *Problem) otherSubscripts() (c condition) {
	for _, other := range p.Operand.Others {
		length := strconv.FormatInt(other.Length, 10)
		q := &Problem{Node: p.Node, Origin: p.Origin, Decider: p.Node.Subscript(other.Array), Finding: verdict.Finding{
			Object:    evidence.Object{Storage: evidence.Row, Name: other.Array, Count: length},
			Operand:   verdict.Operand{Known: true, Arg: -1, Unsigned: other.Unsigned, Sized: true, Min: "0", Max: plus(length, -1), End: length},
			Remedy:    verdict.Remedy{Volatile: p.Remedy.Volatile},
			OpenBelow: other.OpenBelow, OpenAbove: other.OpenAbove,
		}}
		if s, ok := q.subject(); ok && q.Decider != p.Decider && !s.node.IsConstant() {
			c = append(q.missing(s, p.Node), c...)
		}
	}
	return c
}

// missing returns the condition on the sides that are open, for use at a node; nil if it cannot be said.
func (p *Problem) missing(s subject, at *source.Node) (c condition) {
	below, above := p.open()
	if side, ok := p.lower(s, at); below && ok {
		c = append(c, side)
	} else if below {
		return nil
	}
	if side, ok := p.upper(s, at); above && ok {
		// What is left of a buffer wraps around if more than all of it is used.
		if total, used, differs := strings.Cut(p.Operand.Max, " - "); differs && strings.Contains(side.limit, " - ") && p.unsigned() && p.Remedy.LimitMayBeNegative {
			whole, ok := p.spell(total, at)
			switch {
			case !ok || strings.Contains(used, " "):
				return nil
			case isNumber(used):
				c = append(c, comparison{whole.text, ">=", used})
			default:
				c = append(c, comparison{used, "<=", whole.text})
			}
		}
		c = append(c, side)
	} else if above {
		return nil
	}
	return c
}

// cursor returns the condition for a pointer that walks over an array, as in `*p++ = c`.
func (p *Problem) cursor() (subject, condition) {
	if !p.Node.Is(source.Prefix, "*") || p.Object.Storage == evidence.Unseen {
		return subject{}, nil
	}
	n := p.Node.Kids[0].Bare()
	if n.Is(source.Postfix) {
		n = n.Kids[0].Bare()
	}
	array, count := p.lvalue(p.Node), p.count(p.Node)
	if !n.Is(source.Ident) || array == "" || count.text == "" {
		return subject{}, nil
	}
	// Pointers of different types cannot be compared.
	if pointer := n.Lookup(n.Name); pointer == nil || p.Origin == nil || baseType(pointer) != baseType(p.Origin)+" *" {
		return subject{}, nil
	}
	s := subject{text: n.Name, node: n}
	var c condition
	below, above := p.open()
	if below {
		c = append(c, comparison{s.text, ">=", array})
	}
	if above {
		c = append(c, comparison{s.text, "<", array + " + " + plus(count.text, -p.reserved())})
	}
	return s, c
}

// baseType returns the type of a declarator or a function without qualifiers and storage class.
func baseType(n *source.Node) string {
	var words []string
	for word := range strings.FieldsSeq(n.Type) {
		switch word {
		case "static", "extern", "register", "inline", "__inline", "__inline__", "const", "volatile", "restrict":
		default:
			words = append(words, word)
		}
	}
	return strings.Join(words, " ")
}

// longEnough returns the condition on the length of an array that has a constant subscript.
func (p *Problem) longEnough(s subject) condition {
	length := p.Operand.End
	if p.Object.Name == "argv" {
		length = p.Operand.Max // its last element is the null that ends it
	}
	if p.Callee != "" || p.OpenBelow || length == "" || strings.Contains(length, " ") || isNumber(length) || !p.meaningful(length, p.Node) {
		return nil
	}
	return condition{{length, ">", plus(s.text, s.shift)}}
}
