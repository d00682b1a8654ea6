package difftest

import (
	"context"
	"fmt"
	"path/filepath"

	"fencepost/analysis"
)

// claims are what an analysis says of some files.
type claims struct {
	accesses []analysis.Access
	hovers   []func(line, column int) *analysis.Hover // for each file
}

type analyser func(ctx context.Context, paths []string) (claims, error)

// fencepost analyses with the product itself. It opens the files one by one,
// so the hovers of the first come from an analysis that has not seen the others.
func fencepost(clang string) analyser {
	return func(ctx context.Context, paths []string) (claims, error) {
		// The cache saves the hovers from compiling and analysing all over again.
		engine, err := analysis.New(analysis.Options{Clang: clang, CacheDir: filepath.Join(filepath.Dir(paths[0]), "cache"), Jobs: 1})
		if err != nil {
			return claims{}, err
		}
		defer engine.Close()
		report, err := engine.Check(ctx, analysis.Request{Paths: paths, Accesses: true})
		if err != nil {
			return claims{}, err
		}
		if len(report.Errors) > 0 {
			return claims{}, fmt.Errorf("%s: %s", report.Errors[0].File, report.Errors[0].Message)
		}
		said := claims{accesses: report.Accesses}
		for _, path := range paths {
			snapshot, err := engine.Analyze(ctx, path, nil)
			if err != nil {
				return claims{}, err
			}
			said.hovers = append(said.hovers, snapshot.Hover)
		}
		return said, nil
	}
}
