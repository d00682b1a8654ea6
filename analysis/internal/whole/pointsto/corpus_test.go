package pointsto_test

import (
	"flag"
	"path/filepath"
	"strings"
	"testing"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/whole/pointsto"
	"fencepost/internal/testonly/clangtest"
)

var corpus = flag.String("corpus", "testdata/wrappers.program", "the programs for BenchmarkCorpus: C files or folders, separated by commas")

// BenchmarkCorpus measures the stages apart, without clang and the front end.
func BenchmarkCorpus(b *testing.B) {
	for path := range strings.SplitSeq(*corpus, ",") {
		p, name := load(b, clangtest.Newest(b), path), filepath.Base(path)
		b.Run(name+"/generate", func(b *testing.B) {
			for b.Loop() {
				for _, body := range p.Bodies {
					pointsto.Generate(body)
				}
			}
		})
		b.Run(name+"/solve", func(b *testing.B) {
			for b.Loop() {
				pointsto.Solve(p.Program)
			}
		})
		solution := pointsto.Solve(p.Program)
		b.Run(name+"/ask", func(b *testing.B) {
			questions := 0
			for b.Loop() {
				for f, body := range p.Bodies {
					questions += ask(solution.Oracle(f), body)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(questions), "ns/question")
		})
	}
}

// ask tests each load against the stores and calls shortly before it.
func ask(o pointsto.Oracle, body *ir.Func) (questions int) {
	var recent []*ir.Value
	for _, v := range body.Values {
		switch v.Op {
		case ir.OpStore, ir.OpCall:
			recent = append(recent[max(len(recent)-7, 0):], v)
		case ir.OpLoad:
			read := pointsto.Extent{Set: o.Of(v.Args[0].ID), Size: v.Size}
			for _, w := range recent {
				if w.Op == ir.OpCall {
					o.MayWrite(w.ID, read)
					o.MayFree(w.ID, read.Set)
				} else {
					o.Overlap(read, pointsto.Extent{Set: o.Of(w.Args[0].ID), Size: w.Size})
				}
			}
			questions += 1 + 2*len(recent)
		}
	}
	return questions
}
