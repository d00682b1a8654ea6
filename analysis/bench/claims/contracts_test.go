package main

import (
	"cmp"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/drive/program"
	"fencepost/internal/testonly/clangtest"
	"fencepost/internal/testonly/difftest/contracted"
)

var (
	generated = flag.Int("programs", 60, "how many programs with contracts to generate")
	firstSeed = flag.Uint64("seed", 1, "the seed of the first program; the next ones count up")
	reports   = flag.Int("reports", 3, "how many contradictions to reduce and print")
)

const (
	batchSize = 100 // programs in one file
	trials    = 150 // of each program

	returned = -1 // as in the driver
)

// A contradiction is a trial that goes against a proof: against one by contract only if it has broken none before.
type contradiction struct {
	contracted.Program
	kind   kind
	text   string // the program with the wrong claim, its contracts and the trial
	reason string
}

// tester plays trials on generated programs.
type tester struct {
	*testing.T
	*builder
	counts map[string]int
}

func newTester(t *testing.T, clang string) tester {
	t.Helper()
	b, err := newBuilder(t.Context(), options{clang: clang, brief: true, link: "driver.o " + contracted.DriverFlags}, t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	b.trial, b.pipeline.Debug = true, true
	tr := tester{t, b, map[string]int{}}
	tr.must(b.compileRuntime(t.Context()))
	tr.must(os.WriteFile(filepath.Join(b.dir, "driver.c"), []byte(contracted.Driver), 0o600))
	tr.must(b.runClang(t.Context(), "-O1", "-fno-builtin", "-c", "driver.c"))
	return tr
}

func (t tester) must(err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// link analyses programs as one file, which has no main, and links them with the driver. It returns the line of each.
func (t tester) link(programs []contracted.Program) (p *built, starts []int) {
	text := contracted.Header
	for i, p := range programs {
		starts, text = append(starts, strings.Count(text, "\n")+1), text+p.Source(i)
	}
	path := filepath.Join(t.TempDir(), "library.c")
	t.must(os.WriteFile(path, []byte(text), 0o600))
	groups, err := t.programsIn(t.Context(), path)
	t.must(err)
	p, err = t.build(t.Context(), groups[0], "trials")
	t.must(err)
	return p, starts
}

// play returns the first contradiction of each program that has one.
func (t tester) play(programs []contracted.Program) (found []contradiction) {
	p, starts := t.link(programs)
	contracts := map[string][]contracted.Contract{}
	for _, c := range p.contracts {
		contracts[c.Owner()] = append(contracts[c.Owner()], contracted.Contract{
			Form: formNames[c.Form], Name: c.Name, By: c.By.Name, Unit: c.Unit, Plus: c.Plus, Min: c.Min, Max: c.Max, Negative: c.Negative,
		})
	}
	var script, errors strings.Builder
	planned := make([][]contracted.Trial, len(programs))
	for i := range programs {
		planned[i] = programs[i].Trials(i, contracts, trials)
		for _, trial := range planned[i] {
			script.WriteString(trial.Script)
		}
	}
	cmd := exec.CommandContext(t.Context(), filepath.Join(t.dir, binFolder, p.name))
	cmd.Stdin, cmd.Stderr = strings.NewReader(script.String()), &errors
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("the driver failed, from seed %d on: %v\n%s", programs[0].Seed, err, &errors)
	}
	records, err := p.read()
	t.must(err)
	t.count(p, records)
	outcomes := strings.NewReader(string(out))
	for i, list := range planned {
		before := len(found)
		for _, trial := range list {
			ending, index := t.endingOf(p, outcomes)
			if t.counts["trials that "+ending]++; ending == contradict && len(found) == before {
				c, lines := p.claims[index], strings.Split(programs[i].Source(i), "\n")
				line := &lines[c.position.Line-starts[i]]
				*line += fmt.Sprintf(" // WRONG at column %d: %s, but %s", c.position.Column, c, records[index].truth(c))
				text := fmt.Sprintf("// seed %d\n%s\n%s\n%s", programs[i].Seed, strings.Join(lines, "\n"), contractsOf(p, i), trial.Story)
				found = append(found, contradiction{programs[i], c.kind, text, *line})
			}
		}
	}
	return found
}

const contradict = "contradict a proof"

// endingOf reads the outcome of a trial. It returns what became of that, and the claim that it contradicts, if any.
func (t tester) endingOf(p *built, outcomes io.Reader) (string, int) {
	number := func() (n int) {
		_, err := fmt.Fscan(outcomes, &n)
		t.must(err)
		return n
	}
	last, failure, breaches := number(), number(), make([]int, number())
	for i := range breaches {
		breaches[i] = number()
	}
	if i := slices.IndexFunc(breaches, func(i int) bool { return p.claims[i].contract.Fact }); i >= 0 {
		return contradict, breaches[i]
	}
	failed := last >= 0 && failure != 0
	switch {
	case failed && p.claims[last].kind < kinds:
		return contradict, last
	case len(breaches) > 0:
		return "break a contract", 0
	case last == returned:
		return "return", 0
	case failed && p.claims[last].kind == byContract:
		return contradict, last
	case failed && p.claims[last].kind == unproved:
		return "fail at an unproved access", 0
	}
	return "stop at a null or dangling pointer, an overflow, or for time", 0
}

func (t tester) count(p *built, records []record) {
	for i, c := range p.claims {
		switch {
		case c.unplanted != "":
			t.Errorf("%s cannot be checked: %s", c, c.unplanted)
		case !records[i].Checked:
		case c.kind == byContract, c.kind == safeAccess, c.kind == safeArgument:
			t.counts[c.kind.String()]++
		case c.kind == assumed && c.contract.Fact:
			t.counts["proved "+formNames[c.contract.Form]]++
		case c.kind == assumed:
			t.counts[formNames[c.contract.Form]]++
		}
	}
}

func contractsOf(p *built, number int) (text string) {
	for _, c := range p.contracts {
		if strings.HasSuffix(c.Of, fmt.Sprint("_", number)) || strings.Contains(c.Of, fmt.Sprint("_", number, ".")) {
			text += fmt.Sprintf("%s, from %s; proved: %v\n", spell(c.Claim), c.Source, c.Fact)
		}
	}
	return text
}

// search returns the contradictions of the programs from a seed on, the shortest first.
func (t tester) search(seed uint64, count int) (found []contradiction) {
	for done := 0; done < count; {
		var batch []contracted.Program
		for ; done < count && len(batch) < batchSize; done++ {
			batch = append(batch, contracted.Generate(seed+uint64(done)))
		}
		found = append(found, t.play(batch)...)
	}
	slices.SortStableFunc(found, func(a, b contradiction) int { return cmp.Compare(len(a.text), len(b.text)) })
	return found
}

// reduce deletes functions and statements for as long as the same kind of claim stays contradicted.
func (t tester) reduce(c contradiction) contradiction {
	for {
		smaller := c.Smaller()
		if len(smaller) == 0 {
			return c
		}
		found := t.play(smaller)
		i := slices.IndexFunc(found, func(other contradiction) bool { return other.kind == c.kind })
		if i < 0 {
			return c
		}
		c = found[i]
	}
}

func TestNoTrialContradictsAProof(t *testing.T) {
	clangtest.Each(t, func(t *testing.T, clang string) {
		tr := newTester(t, clang)
		found := tr.search(*firstSeed, *generated)
		t.Logf("exercised: %v", tr.counts)
		for _, name := range append([]string{byContract.String(), safeAccess.String()}, formNames[contract.Single:]...) {
			if tr.counts[name] == 0 && *generated >= 1000 {
				t.Errorf("no check of the kind %q was exercised", name)
			}
		}
		for _, c := range found {
			t.Errorf("seed %d: %s", c.Seed, c.reason)
		}
		for _, c := range found[:min(len(found), *reports)] {
			t.Log("\n" + tr.reduce(c).text)
		}
	})
}

// Each planted fault is a prover that assumes a little more than a contract says.
func TestTrialsCatchPlantedAssumptions(t *testing.T) {
	for name, weaken := range map[string]func(*contract.Claim){
		"one element more": func(c *contract.Claim) {
			if c.Form == contract.Counted || c.Form == contract.Ended {
				c.Plus--
			}
		},
		"a narrower range": func(c *contract.Claim) {
			if c.Form == contract.Limited {
				c.Plus++
			} else if c.Form == contract.Bounded && c.Max < 1000 {
				c.Max++
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			tr := newTester(t, clangtest.Newest(t))
			tr.misread = func(all []program.Contract) {
				for i := range all {
					weaken(&all[i].Claim)
				}
			}
			found := tr.search(1, 20)
			if len(found) == 0 || found[0].kind != byContract {
				t.Fatalf("want an access by contract contradicted; got %d contradictions", len(found))
			}
			if name != "one element more" {
				return
			}
			if text := tr.reduce(found[0]).text; strings.Count(text, "return 0;\n}") > 2 || !strings.Contains(text, "WRONG") {
				t.Errorf("the reproducer does not isolate the fault:\n%s", text)
			}
		})
	}
}
