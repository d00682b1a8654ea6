package build

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
)

// The IR says nothing of prototypes, of macros, or of which arm of an #if was taken. Clang tells in its
// error messages, when it is given the files with questions written into them. A question that
// makes no sense, or that the preprocessor skips, costs only its own answer.

// questionFile is where clang takes the questions to stand, each on the line of its number.
const questionFile = Marker + "question"

func numbered(number int, text string) string {
	return fmt.Sprintf("\n#line %d %q\n%s\n#line 1 \"-\"\n", number, questionFile, text)
}

// AskValue returns a statement that asks for the value of a constant integer expression. Numbers start at 1.
func AskValue(number int, expression string) string {
	return numbered(number, fmt.Sprintf("switch (0LL) { case (long long)(%s) + 0: case (long long)(%[1]s) + 0:; }", expression))
}

// AskReached returns text that may stand between any two tokens, and has the answer 1 unless it is under a false #if.
func AskReached(number int) string { return numbered(number, `#pragma GCC error "reached"`) }

var answer = regexp.MustCompile(`^duplicate case value:? '(-?\d+)'`)

// Ask returns the answers, by number, to the questions in the files of overlay. The command should have
// the [Output.Flags] of a compile. If clang crashes on a question, the earlier answers stand.
func (c *Clang) Ask(ctx context.Context, cmd Command, overlay map[string][]byte) (map[int]int64, error) {
	files := &sources{overlay: overlay, limit: 2 * c.Limits.Source}
	files.maskTrailBytes(cmd)
	plan := c.newAttempt(cmd, files, nil)
	defer plan.standIns.remove()
	if err := plan.useGCCTypes(); err != nil {
		return nil, err
	}
	plan.direct, plan.after = true, append(plan.after, "-fsyntax-only", "-ferror-limit=0")
	plan.revealAhead()
	for {
		_, log, err := plan.run(ctx, func(io.Reader) error { return nil })
		if err != nil {
			return nil, err
		}
		answers := answersIn(log.errors)
		log.errors = slices.DeleteFunc(log.errors, func(e CompileError) bool { return e.File != "" && e.MissingHeader == "" })
		if !plan.repair(log) {
			return answers, nil
		}
	}
}

// answersIn leaves out the questions that drew another error too, or two answers, as in a file that is included twice.
func answersIn(errs []CompileError) map[int]int64 {
	answers, spoilt := map[int]int64{}, map[int]bool{}
	for _, e := range errs {
		if filepath.Base(e.File) != questionFile {
			continue
		}
		value, valid := int64(1), e.Message == "reached"
		if m := answer.FindStringSubmatch(e.Message); m != nil {
			n, err := strconv.ParseInt(m[1], 10, 64)
			value, valid = n, err == nil
		}
		if earlier, seen := answers[e.Line]; !valid || seen && earlier != value {
			spoilt[e.Line] = true
		}
		answers[e.Line] = value
	}
	for number := range spoilt {
		delete(answers, number)
	}
	return answers
}
