package main

import (
	"math"
	"slices"
	"strings"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
)

// This file plants the checks of contracts, which are in runtime/contracts.h.

// How the runtime reads a count.
const (
	asUnsigned = iota
	asSigned
	mayBeNegative
)

// held is what a slot holds: an i64, or "" if that cannot be had.
type held struct {
	number string
	origin
}

// markBoundaries tells the runtime of the points at which others have had to keep their contracts.
func (f *function) markBoundaries() {
	f.entry.tell("boundary")
	for _, b := range f.body.Blocks {
		for i := range b.Instrs {
			in := &b.Instrs[i]
			if in.Op != ir.OpCall || len(in.Labels) > 0 || strings.HasPrefix(calleeName(in), "llvm.") {
				continue
			}
			if symbol := callee(in); symbol == nil || f.program.Model(symbol.Decl.Symbol) == nil {
				f.behind(in).tell("boundary")
			}
		}
	}
}

// plantContract checks a contract at its place: see the fields of claim.
func (f *function) plantContract(c *claim, in *llvm.Instr) {
	k, at, own := c.contract, f.entry, "0"
	var read func(v contract.Var, pointer bool) held
	switch {
	case k.Kind == contract.Param:
		if in != nil {
			at = f.behind(in)
			own = at.ask("own", argumentPlace(int(k.At)), 0)
		}
		read = func(v contract.Var, _ bool) held { return at.operand(operandOf(f.body.Params[v.At]), v) }
	case k.Kind == contract.Result:
		at = f.behind(in)
		read = func(v contract.Var, _ bool) held {
			if v.Kind == contract.Result {
				return at.operand(resultOf(in), v)
			} else if int(v.At)+1 < len(in.Args) {
				return at.operand(&in.Args[v.At+1], v)
			}
			return held{}
		}
	default:
		address := &in.Args[c.arg+1]
		if at = f.ahead(in); in.Op == llvm.OpGEP {
			at, address = f.behind(in), resultOf(in)
		}
		places := map[contract.Slot]string{k.Slot: at.placeOf(k.Slot, c.via, address), {}: "0"}
		if k.By.Kind != 0 {
			places[k.By.Slot] = at.placeOf(k.By.Slot, c.via, address)
		}
		if places[k.Slot] == "" || places[k.By.Slot] == "" {
			c.unplanted = "its file does not name both slots"
			return
		}
		own = at.ask("own", places[k.Slot], places[k.By.Slot])
		read = func(v contract.Var, pointer bool) held {
			if v.Array {
				return held{places[v.Slot], at.originOf(address)}
			}
			return at.fetch(places[v.Slot], v, pointer)
		}
	}
	x, by := read(k.Var, k.Form < contract.Bounded), held{number: "0"}
	if k.By.Kind != 0 {
		by = read(k.By, k.Form == contract.Ended || k.Form == contract.Started)
	}
	if x.number == "" || by.number == "" {
		c.unplanted = "its operands cannot be told"
		return
	}
	at.checkContract(c.record, k.Claim, own, x, by)
}

func (s *spot) operand(o *llvm.Operand, v contract.Var) held {
	return held{s.number(o, !v.Unsigned), s.originOf(o)}
}

// placeOf returns the address of a slot, given that of itself or its sibling.
func (s *spot) placeOf(slot, known contract.Slot, address *llvm.Operand) string {
	if slot.Of == known.Of {
		return s.combine("add", s.number(address, false), itoa(slot.At-known.At))
	}
	i := slices.IndexFunc(s.module.variables, func(v *llvm.Symbol) bool { return string(v.Global.Symbol) == slot.Of })
	if i < 0 {
		return ""
	}
	return s.let("ptrtoint ptr %s to i64", s.module.variables[i].Spelling())
}

// fetch loads a member or a global.
func (s *spot) fetch(place string, v contract.Var, pointer bool) held {
	if v.Size < 1 || v.Size > 8 {
		return held{}
	}
	x := held{s.let("load i%d, ptr %s, align 1", 8*v.Size, s.let("inttoptr i64 %s to ptr", place)), noOrigin}
	switch {
	case pointer:
		x.origin = s.lookUp("get", place, x.number)
	case v.Size == 8:
	case v.Unsigned:
		x.number = s.let("zext i%d %s to i64", 8*v.Size, x.number)
	default:
		x.number = s.let("sext i%d %s to i64", 8*v.Size, x.number)
	}
	return x
}

func reading(v contract.Var, negative bool) int {
	switch {
	case v.Unsigned:
		return asUnsigned
	case negative:
		return mayBeNegative
	}
	return asSigned
}

func (s *spot) checkContract(record int, k contract.Claim, own string, x, by held) {
	ofPointer := func(check string, more ...any) {
		s.tell(check, append([]any{record, own, x.number, x.object, x.member}, more...)...)
	}
	switch k.Form {
	case contract.Single:
		ofPointer("counted", 1, asUnsigned, 0, k.Unit)
	case contract.Counted:
		ofPointer("counted", by.number, reading(k.By, k.Negative), k.Plus, k.Unit)
	case contract.Ended:
		ofPointer("ended", by.number, k.Plus*k.Unit)
	case contract.Started:
		ofPointer("started", by.number)
	case contract.Terminated:
		most := int64(math.MaxInt64)
		if k.Array && k.Size > k.Unit { // a shorter one is flexible
			most = k.Size
		}
		ofPointer("terminated", k.Unit, most)
	case contract.Bounded:
		most, as := k.Max, asSigned
		if most == math.MaxInt64 { // which stands for none
			most, as = -1, asUnsigned
		}
		s.tell("within", record, own, x.number, reading(k.Var, false), k.Min, most, as, 0)
	case contract.Limited:
		s.tell("within", record, own, x.number, reading(k.Var, false), 0, by.number, reading(k.By, false), k.Plus)
	}
}

// plantOwnStore tells the runtime that the function itself changes a slot, or the string there.
func (f *function) plantOwnStore(c *claim, in *llvm.Instr) {
	at, place := f.ahead(in), itoa(int64(argumentPlace(c.param)))
	if source := f.instrs[c.source]; source != nil && source.Op == llvm.OpGEP {
		place = at.number(resultOf(source), false)
	} else if source != nil {
		place = at.number(&source.Args[0], false)
	}
	if place != "" {
		at.tell("stored", place)
	}
}
