package difftest

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"fencepost/analysis"
)

// judgeRange compares the range that a hover gives a probed variable with its traced values.
func (r *result) judgeRange(line int, hover *analysis.Hover, o observation) {
	low, high := reportedRange(hover)
	for _, end := range []struct {
		text string
		sign int // of the bound less a value that contradicts it
	}{{low, 1}, {high, -1}} {
		bound, err := parser.ParseExpr(end.text)
		if err != nil {
			continue
		}
		counted := false
		for _, sample := range o.samples {
			value := evaluate(bound, o.names, sample)
			counted = counted || value != nil
			if value != nil && value.Cmp(sample[0]) == end.sign {
				detail := fmt.Sprintf("%s is said to be in [%s, %s], but a run had %v = %v", o.names[0], low, high, o.names, sample)
				r.contradictions = append(r.contradictions, contradiction{line, claimRange, detail})
				break
			}
		}
		if counted {
			r.checked[claimRange]++
		}
	}
}

var rangeSentence = regexp.MustCompile(`^\w+ is (?:at most (?P<high>.+?)|(?P<low>.+?) or more|(?P<low>.+?) … (?P<high>.+?)|(?P<low>(?P<high>.+?)))(?: here)?(?:, in steps.*|\..*)?$`)

// reportedRange reads the bounds from a hover; one that is not given is empty.
func reportedRange(hover *analysis.Hover) (low, high string) {
	if hover == nil || len(hover.Paragraphs) == 0 {
		return "", ""
	}
	var text strings.Builder
	for _, run := range hover.Paragraphs[0] {
		text.WriteString(run.Text)
	}
	for i, part := range rangeSentence.FindStringSubmatch(text.String()) {
		switch rangeSentence.SubexpNames()[i] {
		case "low":
			low += part
		case "high":
			high += part
		}
	}
	return low, high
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
