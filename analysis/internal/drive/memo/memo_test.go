package memo

import (
	"reflect"
	"testing"

	"fencepost/analysis/internal/base/codec"
	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/whole/pointsto"
)

// fake gives another answer to the method that changed names, and logs the oracle's questions.
type fake struct {
	changed string
	log     *[][]any
}

func (f fake) is(method string, operands ...any) bool {
	*f.log = append(*f.log, append(operands, method))
	return f.changed == method
}

func set(changed bool) pointsto.Set { return map[bool]pointsto.Set{false: 1, true: 2}[changed] }
func sum(changed bool) codec.Sum    { return codec.Hash(&changed) }

func (f fake) Of(v ir.ID) pointsto.Set                  { return set(f.is("Of", v)) }
func (f fake) OfGlobal(g ir.Symbol) pointsto.Set        { return set(f.is("OfGlobal", g)) }
func (f fake) Deref(e pointsto.Extent) pointsto.Set     { return set(f.is("Deref", e)) }
func (f fake) Overlap(a, b pointsto.Extent) bool        { return f.is("Overlap", a, b) }
func (f fake) Targets(c ir.ID) ([]ir.Symbol, bool)      { return []ir.Symbol{"f"}, f.is("Targets", c) }
func (f fake) MayWrite(c ir.ID, e pointsto.Extent) bool { return f.is("MayWrite", c, e) }
func (f fake) MayFree(c ir.ID, s pointsto.Set) bool     { return f.is("MayFree", c, s) }
func (f fake) HasTail(s pointsto.Set, size int64) bool  { return f.is("HasTail", s, size) }
func (f fake) Releasable(s pointsto.Set) bool           { return f.is("Releasable", s) }
func (f fake) NeverWritten(g ir.Symbol) bool            { return f.is("NeverWritten", g) }

func (f fake) Oracle() pointsto.Oracle                          { return f }
func (f fake) Callee(ir.Symbol) (*summary.Summary, *libc.Model) { return nil, nil }
func (f fake) Global(ir.Symbol) *ir.Global                      { return nil }
func (f fake) SolutionSum() codec.Sum                           { return codec.Hash(&f.changed) }
func (f fake) CalleeSum(ir.Symbol) codec.Sum                    { return sum(f.changed == "Callee") }
func (f fake) GlobalSum(ir.Symbol) codec.Sum                    { return sum(f.changed == "Global") }

func (f fake) Describe(ir.Symbol) verdict.Callee  { return verdict.Callee{} }
func (f fake) Body(ir.Symbol) *ir.Func            { return nil }
func (f fake) DescriptionSum(ir.Symbol) codec.Sum { return sum(f.changed == "Describe") }
func (f fake) BodySum(ir.Symbol) codec.Sum        { return sum(f.changed == "Body") }

func (f fake) Public() bool { return f.changed == "Public" }

func (f fake) Claims(string) []contract.Claim {
	if f.changed == "Claims" {
		return []contract.Claim{{Form: contract.Terminated}}
	}
	return nil
}

func (f fake) Operations(string) []verdict.Operation {
	if f.changed == "Operations" {
		return []verdict.Operation{{Func: "f"}}
	}
	return nil
}

func world(changed string) fake { return fake{changed, new([][]any)} }

// askAll calls every method of the interface, with operands that all differ.
func askAll(env any, methods reflect.Type) {
	n := int64(0)
	var fill func(v reflect.Value)
	fill = func(v reflect.Value) {
		switch n++; v.Kind() {
		case reflect.Struct:
			for _, field := range v.Fields() {
				fill(field)
			}
		case reflect.String:
			v.SetString(string(rune('a' + n)))
		default:
			v.SetInt(n)
		}
	}
	for method := range methods.Methods() {
		var args []reflect.Value
		for in := range method.Type.Ins() {
			args = append(args, reflect.New(in).Elem())
			fill(args[len(args)-1])
		}
		reflect.ValueOf(env).MethodByName(method.Name).Call(args)
	}
}

func record(t *testing.T, e *Entry, w World, methods reflect.Type) {
	t.Helper()
	if _, err := e.Record(w, func(env verdict.Env) (*Outcome, error) {
		askAll(env, methods)
		askAll(env, methods)
		return &Outcome{Result: &verdict.Result{}, Summary: &summary.Summary{NoReturn: true}}, nil
	}); err != nil {
		t.Fatal(err)
	}
}

func TestEveryAnswerOfTheEnvironmentCounts(t *testing.T) {
	pack, digests := DecodePack(nil), []codec.Sum{{1}}
	record(t, pack.Entries(digests)[0], world(""), reflect.TypeFor[verdict.Env]())
	entry := DecodePack(pack.EncodeChanged()).Entries(digests)[0]
	for method := range reflect.TypeFor[verdict.Env]().Methods() {
		if entry.Find(world(method.Name)) != nil {
			t.Errorf("reused though %s answers otherwise", method.Name)
		}
	}
	if o := entry.Find(world("something it never asked")); o == nil || !o.Summary.NoReturn {
		t.Errorf("got %+v", o)
	}
	if pack.EncodeChanged() != nil {
		t.Error("an unchanged pack would be written again")
	}
}

func TestReplayAsksEachQuestionOnce(t *testing.T) {
	entry, direct, replayed, solved := new(Entry), world(""), world("another solution"), world("another solution")
	record(t, entry, world(""), reflect.TypeFor[pointsto.Oracle]())
	askAll(direct, reflect.TypeFor[pointsto.Oracle]())
	if entry.Find(replayed) == nil || !reflect.DeepEqual(direct.log, replayed.log) {
		t.Errorf("asked %v, replayed %v", *direct.log, *replayed.log)
	}
	if entry.Find(solved) == nil || len(*solved.log) > 0 {
		t.Errorf("the same solution was asked again: %v", *solved.log)
	}
}

func TestPackStaysBounded(t *testing.T) {
	pack := DecodePack(nil)
	kept := pack.Entries([]codec.Sum{{0}})[0]
	for i := range 100 {
		pack.Entries([]codec.Sum{{0}, {1, byte(i)}})
		record(t, kept, world(string(rune(i))), reflect.TypeFor[pointsto.Oracle]())
	}
	if len(pack.entries) != 2+spareBodies || pack.entries[codec.Sum{0}] != kept || pack.entries[codec.Sum{1, 98}] == nil {
		t.Errorf("%d entries, or the wrong ones", len(pack.entries))
	}
	if len(kept.state.Outcomes) != 1+maxIdleVersions {
		t.Errorf("%d outcomes over many versions", len(kept.state.Outcomes))
	}
	for i := range 100 {
		record(t, kept, world(string(rune(i))), reflect.TypeFor[pointsto.Oracle]())
	}
	if len(kept.state.Outcomes) != maxOutcomes {
		t.Errorf("%d outcomes in one version", len(kept.state.Outcomes))
	}
}
