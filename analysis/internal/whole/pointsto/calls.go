package pointsto

import "fencepost/analysis/internal/ir"

// instance is a copy of a function's constraints. Only wrappers have several.
type instance struct {
	fn      *symbol
	nodes   int32 // term t is node nodes+t
	sites   int32 // call i is site sites+i
	parent  int32 // the caller of a clone
	varargs int32 // the object that holds the variable arguments, or 0
}

const noInstance = -1

// site is a call in an instance.
type site struct {
	instance int32
	unseen   bool // it may run unseen code
	call     *Call
	targets  []*symbol
	callees  []int32 // the instances that run during the call
	effects  []int32 // of library functions
}

// binding says that a site calls an object: itself, or if library is set, as
// the callback of that function.
type binding struct{ site, object, library int32 }

func (in *instance) node(term int32) int32 {
	if term == 0 {
		return noNode
	}
	return in.nodes + term
}

func (s *solver) instantiate(f *symbol, parent int32) int32 {
	c, id := f.body, int32(len(s.instances))
	in := instance{fn: f, nodes: s.newNodes(len(c.Terms)), sites: int32(len(s.sites)), parent: parent}
	if c.Variadic {
		in.varargs = s.newObject(object{kind: stack, flat: true, held: true, frame: id})
	}
	s.instances = append(s.instances, in)
	s.states[f.id].instances = append(s.states[f.id].instances, id)
	s.addTerms(id)
	for _, e := range c.Edges {
		s.edge(in.node(e.From), in.node(e.To))
	}
	for _, t := range c.Exposed {
		s.edge(in.node(t), exposeSink)
	}
	for _, name := range c.Assembled {
		if sym := s.byName[name]; sym != nil {
			s.escape(s.objectOf(sym))
		}
	}
	for _, a := range c.Loads {
		if a.Value != 0 {
			s.use(in.node(a.Addr), use{kind: useLoad, other: in.node(a.Value), size: int64(a.Size)})
		}
	}
	s.addWrites(id)
	for i := range c.Calls {
		call, at := &c.Calls[i], int32(len(s.sites))
		s.sites = append(s.sites, site{instance: id, call: call})
		switch callee := f.callee(call); {
		case call.Callee == 0:
			s.pending = append(s.pending, binding{site: at, object: unknown})
		case callee != nil:
			s.pending = append(s.pending, binding{site: at, object: s.objectOf(callee)})
		default:
			s.use(in.node(call.Callee), use{kind: useCall, arg: at})
		}
	}
	return id
}

func (s *solver) addTerms(id int32) {
	in := s.instances[id]
	c := in.fn.body
	steps := make([]int32, len(c.Steps))
	for i, step := range c.Steps {
		steps[i] = intern(s.stepIndex, &s.steps, step)
	}
	for i, t := range c.Terms {
		n := in.node(int32(i))
		switch t.Kind {
		case Derived:
			s.use(in.node(t.Base), use{kind: useStep, other: n, arg: steps[t.Arg]})
		case Named:
			s.add(n, s.startOf(s.objectOf(in.fn.refs[t.Arg])))
		case Local, Chars:
			s.add(n, s.startOf(s.newObject(object{kind: stack, flat: t.Kind == Chars, frame: id})))
		case Literal:
			s.add(n, s.startOf(literals))
		case Device:
			s.add(n, s.startOf(foreign))
		case Token:
			s.add(n, s.startOf(tokens))
		case Forged:
			s.edge(forgedNode, n)
		}
	}
}

func (s *solver) addWrites(id int32) {
	in := s.instances[id]
	for _, a := range in.fn.body.Stores {
		s.store(in.node(a.Addr), in.node(a.Value), int64(a.Size))
		s.effects = append(s.effects, effect{
			action:   action{kind: stores, endsInZero: a.Zero, addr: in.node(a.Addr), size: int64(a.Size), typ: a.Type},
			instance: id, at: a.At, unfelt: a.Unfelt,
		})
	}
	for _, b := range in.fn.body.Blocks {
		act := action{kind: copies, addr: in.node(b.To), from: in.node(b.From)}
		act.size, act.unit = b.Length.length()
		switch {
		case b.Zero:
			act.kind = zeroes
		case b.Fill:
			act.kind = scrambles
		}
		s.copyBlock(act.addr, act.from, act.size)
		s.effects = append(s.effects, effect{action: act, instance: id, at: b.At, unfelt: b.Unfelt})
	}
}

// length reads an operand as a number of bytes, and returns a divisor of it too.
func (o Operand) length() (size, unit int64) {
	if o.Known && o.Int > 0 && o.Int < near {
		return o.Int, o.Int
	}
	return unsized, max(o.Int, 1)
}

func (s *solver) store(addr, value int32, size int64) {
	if value != noNode {
		s.use(addr, use{kind: useStore, other: value, size: size})
	}
}

func (s *solver) sharedInstance(f *symbol) int32 {
	if s.states[f.id].shared == 0 {
		s.states[f.id].shared = s.instantiate(f, noInstance) + 1
	}
	return s.states[f.id].shared - 1
}

// enter calls a function as unseen code would.
func (s *solver) enter(f *symbol) {
	s.states[f.id].entered = true
	id := s.sharedInstance(f)
	for i := range len(f.body.Params) + 1 {
		s.pass(id, i, unknownNode)
	}
	s.edge(s.instances[id].node(f.body.Return), escapeSink)
}

// start calls main as the system does.
func (s *solver) start(main *symbol) {
	const argv, envp = 1, 2
	s.states[main.id].entered = true
	id := s.sharedInstance(main)
	s.pass(id, argv, s.holding(arguments))
	for i := envp; i < len(main.body.Params); i++ {
		s.pass(id, i, unknownNode)
	}
}

// holding returns a new node that holds the start of an object.
func (s *solver) holding(object int32) int32 {
	n := s.newNodes(1)
	s.add(n, s.startOf(object))
	return n
}

func (s *solver) releaseFunction(f *symbol) {
	if f.body != nil {
		s.states[f.id].callable = true
		s.enter(f)
	}
}

// pass gives an instance a value for its parameter i.
func (s *solver) pass(id int32, i int, value int32) {
	in := s.instances[id]
	switch params := in.fn.body.Params; {
	case value == noNode:
	case i < len(params) && params[i].ByValue != 0:
		to := in.node(params[i].Term)
		s.copyBlock(to, value, params[i].ByValue)
		act := action{kind: copies, addr: to, from: value, size: params[i].ByValue, unit: params[i].ByValue}
		s.effects = append(s.effects, effect{action: act, instance: id, unfelt: Private})
	case i < len(params):
		s.edge(value, in.node(params[i].Term))
	case in.varargs != 0:
		// A struct that is passed by value looks like a pointer to it.
		list := s.cellToWrite(in.varargs, everywhere)
		s.edge(value, list)
		s.use(value, use{kind: useLoad, other: list, size: unsized})
	}
}

func (s *solver) bind(b binding) {
	at := s.sites[b.site]
	if b.library != 0 || s.instances[at.instance].fn.callee(at.call) == nil {
		if s.bound[b] {
			return
		}
		s.bound[b] = true
	}
	o := s.objects[b.object]
	switch {
	case b.object >= tokens && o.kind == outside:
	case o.kind == outside && b.library == 0:
		s.callUnseen(b.site)
	case o.kind != code && o.kind != outside:
	case b.library != 0:
		s.callBack(b.site, o.symbol, s.objects[b.library].symbol.model)
	default:
		s.sites[b.site].targets = append(s.sites[b.site].targets, o.symbol)
		s.call(b.site, o.symbol)
	}
}

func (s *solver) call(at int32, f *symbol) {
	caller, call := s.instances[s.sites[at].instance], s.sites[at].call
	if f.model != nil {
		s.callLibrary(at, f)
	}
	if f.model == nil && (f.body == nil || f.weak && s.open) {
		s.callUnseen(at)
	}
	if f.body == nil {
		return
	}
	var id int32
	if s.mayClone(f, s.sites[at].instance) {
		s.cloned += len(f.body.Terms)
		id = s.instantiate(f, s.sites[at].instance)
	} else {
		id = s.sharedInstance(f)
	}
	for i, arg := range call.Args {
		s.pass(id, i, caller.node(arg.Term))
	}
	s.sites[at].callees = append(s.sites[at].callees, id)
	s.edge(s.instances[id].node(f.body.Return), caller.node(call.Result))
}

func (s *solver) callUnseen(at int32) {
	site := &s.sites[at]
	if site.unseen {
		return
	}
	site.unseen = true
	caller := s.instances[site.instance]
	for _, arg := range site.call.Args {
		s.edge(caller.node(arg.Term), escapeSink)
	}
	s.edge(unknownNode, caller.node(site.call.Result))
}

type actionKind uint8

const (
	stores    actionKind = iota // a value of type typ
	copies                      // the bytes at from
	zeroes                      // zero bytes
	scrambles                   // any bytes
	frees
)

// action is a change to the memory at the locations of the node addr.
type action struct {
	kind       actionKind
	endsInZero bool // the last byte that it writes is zero
	typ        ir.Type
	addr, from int32
	size, unit int64 // unit divides the size, known or not
}

// effect is an action of an instance.
type effect struct {
	action
	instance int32
	at       ir.ID
	unfelt   Unfelt
}
