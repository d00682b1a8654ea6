package difftest

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"math/big"
	"slices"
	"strings"

	"fencepost/analysis"
)

// judgeRange compares the range that a hover gives a probed variable with its traced values.
func (r *result) judgeRange(line int, hover *analysis.Hover, o observation) {
	said := rangeSentence(hover, o.names[0])
	low, high, step := parseRange(said)
	checked := false
	for _, sample := range o.samples {
		value := sample[0]
		lowest, most, stride := evaluate(low, o.names, sample), evaluate(high, o.names, sample), evaluate(step, nil, nil)
		checked = checked || lowest != nil || most != nil
		offStride := lowest != nil && stride != nil && new(big.Int).Mod(new(big.Int).Sub(value, lowest), stride).Sign() != 0
		if offStride || lowest != nil && value.Cmp(lowest) < 0 || most != nil && value.Cmp(most) > 0 {
			detail := fmt.Sprintf("%s is said to be %s, but a run had %v = %v", o.names[0], said, o.names, sample)
			r.contradictions = append(r.contradictions, contradiction{line, claimRange, detail})
			break
		}
	}
	if checked {
		r.checked[claimRange]++
	}
}

// rangeSentence returns what follows "name is" in a hover.
func rangeSentence(hover *analysis.Hover, name string) string {
	if hover == nil {
		return ""
	}
	for _, paragraph := range hover.Paragraphs {
		var text strings.Builder
		for _, run := range paragraph {
			text.WriteString(run.Text)
		}
		if rest, ok := strings.CutPrefix(text.String(), name+" is "); ok {
			sentence, _, _ := strings.Cut(rest+" ", ". ")
			return sentence
		}
	}
	return ""
}

// parseRange reads "8", "0 … n - 1, in steps of 2", "0 or more" or "at most 9". What is not given is nil.
func parseRange(text string) (low, high, step ast.Expr) {
	parse := func(text string) ast.Expr {
		e, err := parser.ParseExpr(text)
		if err != nil {
			return nil
		}
		return e
	}
	text, steps, _ := strings.Cut(text, ", in steps of ")
	if from, to, ok := strings.Cut(text, " … "); ok {
		return parse(from), parse(to), parse(steps)
	}
	if from, ok := strings.CutSuffix(text, " or more"); ok {
		return parse(from), nil, parse(steps)
	}
	if to, ok := strings.CutPrefix(text, "at most "); ok {
		return nil, parse(to), nil
	}
	return parse(text), parse(text), nil
}

// evaluate computes a bound in exact arithmetic, or returns nil if it is more
// than a sum, product, minimum or maximum of the named variables.
func evaluate(e ast.Expr, names []string, values []*big.Int) *big.Int {
	var op string
	var operands []ast.Expr
	switch e := e.(type) {
	case *ast.BasicLit:
		n, _ := new(big.Int).SetString(e.Value, 10)
		return n
	case *ast.Ident:
		if i := slices.Index(names, e.Name); i >= 0 {
			return values[i]
		}
	case *ast.ParenExpr:
		return evaluate(e.X, names, values)
	case *ast.UnaryExpr:
		if e.Op == token.SUB {
			op, operands = "-", []ast.Expr{&ast.BasicLit{Value: "0"}, e.X}
		}
	case *ast.BinaryExpr:
		op, operands = e.Op.String(), []ast.Expr{e.X, e.Y}
	case *ast.CallExpr:
		if name, ok := e.Fun.(*ast.Ident); ok {
			op, operands = name.Name, e.Args
		}
	}
	if len(operands) != 2 {
		return nil
	}
	x, y := evaluate(operands[0], names, values), evaluate(operands[1], names, values)
	if x == nil || y == nil {
		return nil
	}
	switch op {
	case "+":
		return new(big.Int).Add(x, y)
	case "-":
		return new(big.Int).Sub(x, y)
	case "*":
		return new(big.Int).Mul(x, y)
	case "min":
		return slices.MinFunc([]*big.Int{x, y}, (*big.Int).Cmp)
	case "max":
		return slices.MaxFunc([]*big.Int{x, y}, (*big.Int).Cmp)
	}
	return nil
}
