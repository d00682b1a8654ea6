package difftest

import (
	"context"
	"regexp"
	"slices"
	"strings"
)

// reduce deletes lines and blocks for as long as the same kind of claim stays contradicted.
func (c checker) reduce(ctx context.Context, failed result) (result, error) {
	claim := failed.contradictions[0].claim
	stillFails := func(r result) bool {
		return slices.ContainsFunc(r.contradictions, func(c contradiction) bool { return c.claim == claim })
	}
	// Each cut costs a check of the whole program, so a few large ones come first.
	results, err := c.checkCuts(ctx, failed.program, largeCuts(failed.lines, failed.contradictions[0].line))
	if err != nil {
		return failed, err
	}
	if i := slices.IndexFunc(results, stillFails); i >= 0 {
		failed = results[i]
	}
	for {
		cuts := possibleCuts(failed.lines)
		results, err := c.checkCuts(ctx, failed.program, cuts)
		if err != nil {
			return failed, err
		}
		// Cuts that work alone mostly work together: try ever more of them, the largest first.
		var good, sums [][]int
		for i, r := range results {
			if stillFails(r) {
				good = append(good, cuts[i])
			}
		}
		if len(good) == 0 {
			return failed, nil
		}
		slices.SortStableFunc(good, func(a, b []int) int { return len(b) - len(a) })
		for n := 1; n < len(good); n += 1 + n/3 {
			sums = append(sums, slices.Concat(good[:n]...))
		}
		sums = append(sums, slices.Concat(good...))
		if results, err = c.checkCuts(ctx, failed.program, sums); err != nil {
			return failed, err
		}
		before := len(failed.lines)
		for _, r := range results {
			if stillFails(r) {
				failed = r
			}
		}
		if len(failed.lines) == before {
			return failed, nil
		}
	}
}

func (c checker) checkCuts(ctx context.Context, p program, cuts [][]int) (results []result, err error) {
	for batch := range slices.Chunk(cuts, 100) {
		var programs []program
		for _, cut := range batch {
			programs = append(programs, program{p.seed, p.layout, dropUnused(without(p.lines, cut)), p.args})
		}
		more, err := c.check(ctx, programs)
		if err != nil {
			return nil, err
		}
		results = append(results, more...)
	}
	return results, nil
}

func without(lines []string, cut []int) (rest []string) {
	for i, line := range lines {
		if !slices.Contains(cut, i) {
			rest = append(rest, line)
		}
	}
	return rest
}

var (
	generatedName = regexp.MustCompile(`\b[vpasgftL]\d+\b`)
	declaration   = regexp.MustCompile(`^(?:static|const|volatile|int|char|short|long|size_t|unsigned|signed|struct|union|jmp_buf)\b[^(]*?\b([vpasgf]\d+\b|t\d+@ \{)`)
	label         = regexp.MustCompile(`^L\d+:`)
)

// blockAt returns the indices of a line and of the rest of the block that it opens; nil if it closes one.
func blockAt(lines []string, start int) (block []int) {
	depth := 0
	for i := start; i < len(lines); i++ {
		block = append(block, i)
		depth += strings.Count(lines[i], "{") - strings.Count(lines[i], "}")
		if depth < 0 {
			return nil
		}
		if depth == 0 {
			break
		}
	}
	return block
}

// possibleCuts lists the statements, the blocks and the conditions around blocks that can go.
func possibleCuts(lines []string) (cuts [][]int) {
	for i, line := range lines {
		block := blockAt(lines, i)
		if block == nil || declaration.MatchString(line) || strings.Contains(line, "ENTER()") || losesLabel(lines, block) {
			continue
		}
		cuts = append(cuts, block)
		hasElse := slices.ContainsFunc(block, func(k int) bool { return lines[k] == "} else {" })
		if strings.HasPrefix(line, "if") && len(block) > 2 && !hasElse {
			cuts = append(cuts, []int{i, block[len(block)-1]})
		}
	}
	return cuts
}

// largeCuts lists ways to drop much of what a wrong line is unlikely to need, the largest first:
// the other probes, and the statements that follow it.
func largeCuts(lines []string, wrong int) [][]int {
	var probes, later []int
	for _, cut := range possibleCuts(lines) {
		if cut[0] != wrong && strings.HasPrefix(lines[cut[0]], "PROBE") {
			probes = append(probes, cut...)
		}
		if cut[0] > wrong {
			later = append(later, cut...)
		}
	}
	return [][]int{slices.Concat(probes, later), probes}
}

func losesLabel(lines []string, block []int) bool {
	rest := strings.Join(without(lines, block), "\n")
	return slices.ContainsFunc(block, func(i int) bool {
		name := label.FindString(lines[i])
		return name != "" && strings.Contains(rest, "goto "+strings.TrimSuffix(name, ":")+";")
	})
}

// dropUnused removes the variables and functions that nothing else names.
func dropUnused(lines []string) []string {
	uses := map[string]int{}
	count := func(block []int, by int) {
		for _, i := range block {
			for _, name := range generatedName.FindAllString(lines[i], -1) {
				uses[name] += by
			}
		}
	}
	for i := range lines {
		count([]int{i}, 1)
	}
	// A name is declared before its uses, so one pass from the end is enough.
	var cut []int
	for i := len(lines) - 1; i >= 0; i-- {
		m := declaration.FindStringSubmatch(lines[i])
		if m == nil {
			continue
		}
		block := slices.DeleteFunc(blockAt(lines, i), func(k int) bool { return slices.Contains(cut, k) })
		if count(block, -1); uses[generatedName.FindString(m[1])] > 0 {
			count(block, 1)
			continue
		}
		cut = append(cut, block...)
	}
	return without(lines, cut)
}
