package verdict

// Runs cost far more than proofs, so they are sought only where the function brings what a fault
// needs: an object whose size is known, or a value for a callee that has one.

import (
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/run/search"
	"fencepost/analysis/internal/sym"
)

// Callee is what a search knows of a function without its body.
type Callee struct {
	search.Callee
	Latent Latent
	Model  *libc.Model
}

// program is the [search.Program] around a function.
type program struct {
	Env
	self *ir.Func
}

func (p program) Callee(f ir.Symbol) search.Callee { return p.Describe(f).Callee }

func (p program) Model(f ir.Symbol) *libc.Model { return p.Describe(f).Model }

func (p program) Body(f ir.Symbol) *ir.Func {
	if f == p.self.Decl.Symbol {
		return p.self
	}
	return p.Env.Body(f)
}

// Targets goes by points-to. That sees no function get to `ops->read()` if only callers out of sight pass ops, and they may
// pass any table that the program exports. A table that lies deeper may be tied to the data around it, so none is guessed there.
func (p program) Targets(call ir.ID) ([]ir.Symbol, bool) {
	targets, complete := p.Env.Targets(call)
	callee := p.self.Values[call].Args[0]
	if complete || len(targets) > 0 || callee.Op != ir.OpLoad {
		return targets, complete
	}
	if slot, _ := contract.At(callee.Args[0]); slot.Kind == contract.Member && callee.Args[0].Args[0].Op == ir.OpParam && p.Public() {
		for _, op := range p.Operations(slot.Of) {
			if op.At == slot.At {
				targets = append(targets, op.Func)
			}
		}
	}
	return targets, false
}

// Latent is how a caller may be able to make a function fail, beyond breaking its obligations.
type Latent struct {
	Roams     params // it goes through these by amounts that no obligation bounds
	RoamsDeep params // or through pointers that it reads there
	Uses      params // it has accesses through these
	Frees     params // it may free these
	FreesDeep params // or what it reads there
	Promises  bool   // it has a parameter `T a[static N]`
	Relies    bool   // it has an access to a buffer in a struct or a global, which their contracts do not keep inside
	Dangles   bool   // it may hand out a pointer to one of its variables

	// Own is how many calls deep lies an access that no obligation keeps inside its known object; 0 for none.
	Own int8
}

const deepestOwn = 3

func (l *Latent) own(depth int8) {
	if depth <= deepestOwn && (l.Own == 0 || depth < l.Own) {
		l.Own = depth
	}
}

func (l *Latent) roams(o origin) { l.Roams, l.RoamsDeep = l.Roams|o.direct, l.RoamsDeep|o.deep }

// A survey chooses the targets of one function.
type survey struct {
	*judge
	search.Request
	origins  []origin
	released map[*regions.Object][]*ir.Value
	frees    []freeing
	stashes  bool // memory may hold a pointer to an object whose size is known
	dangling bool // some pointer may lead to a variable of a callee
}

// request returns where runs are to be sought, and sets the function's own Latent.
func (j *judge) request() search.Request {
	s := &survey{judge: j, origins: j.origins(), released: j.SureReleases(), Request: j.bareRequest()}
	s.Wraps, s.Failed = j.wraps(), slices.Clone(j.result.Fails)
	calls := s.overview()
	for i := range j.Accesses {
		s.access(i)
	}
	for _, c := range j.Copies {
		if j.mayOverlap(c) {
			s.add(j.Accesses[c.To].Instr, true)
		}
	}
	unmet := s.unmet()
	for _, v := range calls {
		s.add(v, s.call(v) || unmet[v])
	}
	j.addDebts(&s.Request)
	j.result.Open = j.result.Latent != Latent{Uses: j.result.Latent.Uses} || len(j.Summary.Obligations) > 0
	return s.Request
}

// bareRequest returns a request without targets.
func (j *judge) bareRequest() search.Request {
	return search.Request{
		Func: j.IR, Program: program{j.env, j.IR}, First: j.IR.Decl.Name == "main", Near: j.near, HasTail: j.MayBeOpenEnded,
		Never: func(b *ir.Block) bool {
			return j.ScopeAt(b.Values[slices.IndexFunc(b.Values, func(v *ir.Value) bool { return v.Op != ir.OpPhi && v.Op != ir.OpSigma })]).Dead
		},
		AtEdge: func(instr *ir.Value, arg int, below bool) bool {
			j.Ask()
			i := slices.IndexFunc(j.Accesses, func(a regions.Access) bool { return a.Instr == instr && a.Arg == arg })
			return i >= 0 && j.AtEdge(i, below)
		},
	}
}

func (j *judge) near(instr *ir.Value) bool {
	for i := range j.Accesses {
		if j.Accesses[i].Instr == instr {
			if j.Ask(); j.AtEdge(i, false) || j.AtEdge(i, true) {
				return true
			}
		}
	}
	return false
}

func (s *survey) add(v *ir.Value, likely bool) {
	if s.Open = append(s.Open, v); likely {
		s.Likely = append(s.Likely, v)
	}
}

// overview notes what the function does with its pointers, and returns its calls that may run.
func (s *survey) overview() (calls []*ir.Value) {
	latent := &s.result.Latent
	local := func(v *ir.Value) bool {
		return v.Type.Kind == ir.Ptr && s.origins[v.ID].sized && slices.ContainsFunc(s.Value(v).Targets(), func(t regions.Value) bool { return t.Obj.Kind == regions.Stack })
	}
	for _, v := range s.IR.Values {
		switch {
		case v.Op == ir.OpParam:
			latent.Promises = latent.Promises || v.Size > 0 && v.Flags&ir.ByValue == 0 && v.Var != nil
		case v.Block == nil || s.ScopeAt(v).Dead:
		case v.Op == ir.OpReturn:
			latent.Dangles = latent.Dangles || slices.ContainsFunc(v.Args, local)
		case v.Op == ir.OpStore && s.origins[v.Args[1].ID].sized:
			s.stashes, latent.Dangles = true, latent.Dangles || local(v.Args[1]) && !local(v.Args[0])
		case v.Op == ir.OpCall && v.Callee == nil:
			calls = append(calls, v)
		case v.Op == ir.OpCall:
			callee := s.env.Describe(v.Callee.Symbol)
			s.noteFrees(v, callee)
			if callee.Size != 0 {
				calls = append(calls, v)
				s.dangling = s.dangling || callee.Latent.Dangles
			}
		}
	}
	s.stashes = s.stashes || slices.ContainsFunc(s.Calls, func(c *regions.Call) bool { return c.Summary.Allocates() })
	return calls
}

// hopeless reports whether a goal has an object of unknown size, or a value of the caller's that no guard bears on.
func (s *survey) hopeless(goal sym.Expr, scope *ranges.Scope) bool {
	return s.HasExtent(goal) || s.World.Taint(goal) == nil && len(goal.Terms) == 1 && !goal.All(func(a sym.Atom) bool {
		return s.World.Atom(a).Kind != ranges.Entry || !s.World.Unguarded(a, scope)
	})
}

// decides reports whether the function has a say in every part of e: it computes or tests it, or reads it from input.
func (s *survey) decides(e sym.Expr, scope *ranges.Scope, depth int) bool {
	return e.All(func(a sym.Atom) bool {
		switch at := s.World.Atom(a); {
		case s.World.Taint(a.Expr()) != nil || !s.World.Unguarded(a, scope):
			return true
		case at.Kind == ranges.Derived:
			return depth > 0 && s.decides(at.Def.X, scope, depth-1) && s.decides(at.Def.Y, scope, depth-1)
		default:
			return at.Kind != ranges.Entry && at.Kind != ranges.Unknown
		}
	})
}

func (s *survey) access(i int) {
	a, verdict, latent := &s.Accesses[i], s.result.Accesses[i].Verdict, &s.result.Latent
	o := s.origins[a.Addr.ID]
	if latent.Uses |= o.direct; verdict != Conditional && verdict != Unknown {
		return
	}
	known, likely := false, false
	for _, l := range s.States[i].Limits {
		known = known || s.Meant(a, l) && !s.HasExtent(l.Goal)
		likely = likely || s.Meant(a, l) && (!s.hopeless(l.Goal, a.Scope) || s.isBounded(l.Goal))
	}
	if known {
		s.confined = append(s.confined, a.Instr)
	}
	varies := o.varies || !a.Size.IsConst()
	if verdict == Unknown && len(s.States[i].Limits) > 0 {
		if known {
			latent.own(1)
		} else if varies {
			latent.roams(o)
		}
	}
	element := varies || a.Callee != "" || a.Addr.Op != ir.OpField
	unseen := !known && len(s.States[i].Limits) > 0 && (o.sized || element && s.stashes && (o.held || o.deep != 0))
	s.add(a.Instr, likely || unseen || s.mayDangle(a.Addr, a.Instr))
}

// unmet returns the calls that may break an obligation about something whose size is known.
// One that can neither be met nor handed on is latent.
func (s *survey) unmet() map[*ir.Value]bool {
	calls := map[*ir.Value]bool{}
	for _, record := range s.Settled {
		for i, p := range record.Proofs {
			if p.Done {
				continue
			}
			c := s.CallOf(record)
			need := c.Summary.Obligations[i][0].E
			goal, varies := c.Expr(need), len(need.Terms) > 1
			known := goal.Valid() && !s.HasExtent(goal)
			if known {
				s.confined = append(s.confined, c.Instr)
			}
			ofObject := !need.All(func(a sym.Atom) bool {
				return c.Summary.Atoms[a-1].Kind != summary.Before && c.Summary.Atoms[a-1].Kind != summary.After
			})
			calls[c.Instr] = calls[c.Instr] || known && (ofObject && !s.hopeless(goal, c.Scope) || s.decides(goal, c.Scope, 3))
			for a := range need.Atoms() {
				atom := &c.Summary.Atoms[a-1]
				if atom.Kind != summary.Before && atom.Kind != summary.After || c.Summary.Objects[atom.Object-1].Kind != summary.Argument {
					continue
				}
				if arg := c.Argument(c.Summary.Objects[atom.Object-1].N); arg != nil && !known {
					o := s.origins[arg.ID]
					if calls[c.Instr] = calls[c.Instr] || o.sized && (varies || o.varies); len(p.Needs) == 0 && (varies || o.varies) {
						s.result.Latent.roams(o)
					}
				}
			}
			if known && len(p.Needs) == 0 {
				s.result.Latent.own(2)
			}
		}
	}
	return calls
}

// call reports whether a call hands its callee what that is latent on. What comes from this function's caller stays latent.
func (s *survey) call(v *ir.Value) (likely bool) {
	own, theirs := &s.result.Latent, Latent{Roams: ^params(0)}
	if v.Callee != nil {
		theirs = s.env.Describe(v.Callee.Symbol).Latent
	} else if s.origins[v.Args[0].ID] == (origin{deep: s.origins[v.Args[0].ID].deep}) {
		// The function comes from the caller's memory. Those that are seen to get there stand for it.
		targets, _ := s.Request.Program.Targets(v.ID)
		if len(targets) == 0 || !slices.ContainsFunc(v.Args[1:], func(arg *ir.Value) bool { return s.origins[arg.ID].sized }) {
			theirs = Latent{}
		}
	}
	likely = theirs.Promises || theirs.Own > 0 && len(v.Args) == 1 && s.First
	for i, arg := range v.Args[1:] {
		o, x := s.origins[arg.ID], s.Value(arg)
		if theirs.Uses&param(i) != 0 {
			own.Uses, likely = own.Uses|o.direct, likely || s.mayDangle(arg, v)
		}
		if theirs.Roams&param(i) != 0 {
			own.roams(o)
			likely = likely || o.sized && (o.direct == 0 || x.Part != nil || s.First) || s.stashes && o.held
		}
		if theirs.RoamsDeep&param(i) != 0 {
			own.RoamsDeep, likely = own.RoamsDeep|o.direct|o.deep, likely || s.stashes && o.sized
		}
		switch {
		case theirs.Own == 0:
		case x.Obj == nil && arg.Type.Kind != ir.Int:
		case s.World.Taint(x.E) != nil || x.Obj != nil && s.Holds(x, v) != nil:
			likely = true
		case x.Obj == nil && x.E.All(s.World.IsEntry) && !x.E.IsConst() || o.direct != 0:
			own.own(theirs.Own + 1)
		default:
			likely = likely || theirs.Own == 1 && (x.Obj == nil || o.sized)
		}
	}
	return likely
}
