package program

import (
	"cmp"
	"context"
	"reflect"
	"slices"
	"sync"

	"fencepost/analysis/internal/base/work"
	"fencepost/analysis/internal/drive/memo"
	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/run/search"
	"fencepost/analysis/internal/whole/callgraph"
)

// maxRounds bounds the analyses of a function in a small cycle. Each round is
// sound by itself, since it rests on sound summaries or on none.
const maxRounds = 3

// bottomUp gives each function its outcome, callees first.
func (p Pipeline) bottomUp(ctx context.Context, prog *Program, done func()) error {
	steps, stepOf := callgraph.Order(prog.callGraph())
	prog.steps = steps
	for i, f := range prog.functions {
		f.step = stepOf[i]
	}
	a := analyser{p, prog, prog.records(), make([]keptBody, len(prog.functions))}
	return p.Pool.Graph(ctx, prog.tasks(steps), func(s int) error {
		members := make([]*function, len(steps[s].Members))
		for i, number := range steps[s].Members {
			members[i] = prog.functions[number]
			if done != nil {
				defer done()
			}
		}
		if steps[s].Cyclic {
			return a.cycle(ctx, members)
		}
		return a.function(ctx, members[0], false)
	})
}

func (p *Program) callGraph() []callgraph.Node {
	nodes := make([]callgraph.Node, len(p.functions))
	for i, f := range p.functions {
		direct := p.solution.DirectCallees(f.symbol)
		for _, symbol := range p.solution.Callees(f.symbol) {
			callee := p.bySymbol[symbol]
			if callee == nil || callee.replaceable || p.model(symbol) != nil {
				continue
			}
			if _, isDirect := slices.BinarySearch(direct, symbol); isDirect {
				nodes[i].Direct = append(nodes[i].Direct, callee.number)
			} else {
				nodes[i].Indirect = append(nodes[i].Indirect, callee.number)
			}
		}
	}
	return nodes
}

// tasks keeps the functions of a packed unit together, so that it is seldom unpacked twice.
func (p *Program) tasks(steps []callgraph.Step) []work.Task {
	groups := map[*unit.Unit]int{}
	for i, u := range p.Units {
		if u.Packed() {
			groups[u] = i + 1
		}
	}
	tasks := make([]work.Task, len(steps))
	for s, step := range steps {
		tasks[s].After = step.After
		for _, number := range step.Members {
			f := p.functions[number]
			tasks[s].Group, tasks[s].Cost = groups[f.unit], tasks[s].Cost+f.Instructions
		}
	}
	return tasks
}

type analyser struct {
	Pipeline
	program *Program
	record  bool
	bodies  []keptBody // by function
}

// A keptBody is the IR of a function, for the runs of its callers.
type keptBody struct {
	once sync.Once
	fn   *ir.Func // nil if it cannot be lowered
	err  error
}

func (a analyser) body(ctx context.Context, f *function) (*ir.Func, error) {
	b := &a.bodies[f.number]
	b.once.Do(func() { b.err = a.withBody(ctx, f.unit, f.index, false, func(fn *ir.Func) { b.fn = fn }) })
	return b.fn, b.err
}

// world returns what the runs of f see. It calls lose when the body of a callee cannot be had.
func (a analyser) world(ctx context.Context, f *function, lose func(error)) world {
	bodies := func(callee *function) *ir.Func {
		fn, err := a.body(ctx, callee)
		if err != nil {
			lose(err)
		}
		return fn
	}
	return world{program: a.program, self: f, bodies: bodies, awaited: callgraph.NewAwaited(a.program.steps, f.step)}
}

// cycle analyses functions that call each other, each again while the summaries it was given are out of date.
func (a analyser) cycle(ctx context.Context, members []*function) error {
	for round := range maxRounds {
		for _, f := range members {
			if round > 0 && !f.givenOutOfDate() {
				continue
			}
			f.given = map[*function]*summary.Summary{}
			callees := a.program.solution.Callees(f.symbol)
			for _, callee := range members {
				if slices.Contains(callees, callee.symbol) {
					f.given[callee] = callee.summary()
				}
			}
			if err := a.function(ctx, f, round < maxRounds-1); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *function) summary() *summary.Summary {
	if f.outcome == nil {
		return nil
	}
	return f.outcome.Summary
}

func (f *function) givenOutOfDate() bool {
	for callee, given := range f.given {
		if !reflect.DeepEqual(given, callee.summary()) {
			return true
		}
	}
	return false
}

// function finds the outcome of f, or works it out. With again, it may be asked once more.
func (a analyser) function(ctx context.Context, f *function, again bool) (err error) {
	var lost error // an outcome that lacked a body must not be remembered
	w := a.world(ctx, f, func(err error) { lost = cmp.Or(lost, err) })
	entry := f.unit.Entries[f.index]
	analyse := func(env verdict.Env) (*memo.Outcome, error) {
		f.analysed = true
		outcome, err := a.judge(ctx, f, env, again)
		return outcome, cmp.Or(err, lost)
	}
	var outcome *memo.Outcome
	if !a.record {
		outcome, err = analyse(w.env())
	} else if err = a.contain(f.Name, func() { outcome = entry.Find(w) }); outcome == nil && (err == nil || !a.Debug) {
		outcome, err = entry.Record(w, analyse)
	}
	f.outcome = outcome
	return err
}

// judge runs the analysis proper. If that fails, it gives the function up.
func (a analyser) judge(ctx context.Context, f *function, env verdict.Env, keep bool) (*memo.Outcome, error) {
	o := new(memo.Outcome)
	var err error
	if constraints, _ := f.unit.Entries[f.index].Constraints(); constraints != nil {
		err = a.withBody(ctx, f.unit, f.index, keep, func(fn *ir.Func) {
			if b := &a.bodies[f.number]; search.SizeOf(f.Instructions).IsSmall() {
				b.once.Do(func() { b.fn = fn })
			}
			o.Result, o.Summary = verdict.Analyze(fn, env)
		})
	}
	if err == nil && o.Result == nil {
		err = a.withBody(ctx, f.unit, f.index, false, func(fn *ir.Func) { o.Result = verdict.GiveUp(fn) })
	}
	if o.Result == nil {
		o.Result = &verdict.Result{Result: proof.Result{OverBudget: true}}
	}
	return o, err
}
