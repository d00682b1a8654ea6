package fix

import (
	"strconv"
	"strings"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/source"
)

// smallerCount mends a call that states a constant count, and passes an array that has less.
// The callee may need all of them, and then it is the array that is too short.
func smallerCount(p *Problem) []Fix {
	if len(p.Claims) == 0 || p.Callee == "" || p.Offset != "0" && p.Seen.Offset != "0" {
		return nil
	}
	c := p.Claims[len(p.Claims)-1]
	bytes, fixed := number(p.Object.Bytes)
	// A struct that is passed or returned makes the parameters of the IR differ from those in C.
	if c.Form != contract.Counted || c.Kind != contract.Param || c.By.Kind != contract.Param || !fixed || p.wholeBuffer() == "" ||
		!p.Node.Argument(int(c.At)).Uncast().Reads(p.Object.Name) {
		return nil
	}
	count, most := p.Node.Argument(int(c.By.At)), bytes/c.Unit-c.Plus
	if count == nil || !count.IsConstant() || most <= 0 {
		return nil
	}
	if value, known := count.Integer(); known && strconv.FormatInt((value+c.Plus)*c.Unit, 10) != p.Seen.Bytes {
		return nil
	}
	size, ok := p.spell(strconv.FormatInt(most, 10), p.Node)
	if !ok {
		return nil
	}
	// The size of the array in the wrong unit means all of it.
	return doubtIf(!p.measures(count), one("Change "+quote(count.String())+" to "+quote(size.text), replace(count, size.text)))
}

// countInBytes mends `v->items = malloc(n)` where the contract counts n elements.
func countInBytes(p *Problem) []Fix {
	size := p.allocatedSize()
	if len(p.Claims) == 0 || size == nil || hasSizeof(size) || size.IsConstant() || p.assignee() == "" {
		return nil
	}
	c, pointer := p.Claims[len(p.Claims)-1], p.assignee()
	owner, named := strings.CutSuffix(pointer, c.Name)
	count := owner + c.By.Name
	same := size.Reads(count) || size.Function().Find(func(n *source.Node) bool {
		return n.Is(source.Assign, "=") && n.Kids[0].Reads(count) && linearOf(n.Kids[1]).equals(linearOf(size))
	}) != nil
	if c.Form != contract.Counted || c.Unit <= 1 || c.Plus != 0 || !named || !same || p.Origin.Callee() != "malloc" {
		return nil
	}
	// Unlike a product, calloc does not wrap.
	return one("Allocate "+quote(size.String())+" elements with 'calloc'", replace(p.Origin.Kids[0], "calloc"), insert(size.End, ", sizeof *"+pointer))
}
