package difftest

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

const (
	gaugeSize     = 1 << 40
	manyQuestions = 4
	probedColumn  = len("sink = ") + 1

	askedVariables = 3 // ASKED in probe.h
)

// The samples that probe.h keeps for each asked variable. Those on the first one's distance from the others follow.
const (
	least = iota
	greatest
	nearestZero
	samplesPerVariable
)

// question is a read of the array "gauge" whose outcome follows from the traced values.
type question struct {
	text   string
	column int
	read   outcome
}

// ask turns a probe into a use of its first variable, to hover on, and some questions.
func ask(probe string, o observation) (line string, questions []question) {
	args, _ := splitArguments(probe[len("PROBE("):])
	count, _ := strconv.Atoi(args[0])
	seed, _ := strconv.ParseUint(args[1], 10, 64)
	random := rand.New(rand.NewPCG(seed, 0))
	line = "sink = " + o.names[0] + ";"
	if len(o.samples) == 0 {
		return line, nil
	}
	for range count {
		q, ok := o.askEdge(random)
		if !ok || random.IntN(2) == 0 {
			q = o.askState(random)
		}
		if !strings.Contains(line, q.text) {
			q.column = len(line) + len(" ") + 1
			line, questions = line+" "+q.text, append(questions, q)
		}
	}
	return line, questions
}

// askEdge gives an index that, over the traced values, just reaches or just passes one end of
// the array. It is the probed variable or its distance from another. So the analysis is asked
// the hardest true and the easiest false question about a range. It fails if the range is too wide.
func (o observation) askEdge(random *rand.Rand) (question, bool) {
	index, low, high := "(long)"+o.names[0], o.samples[least][0], o.samples[greatest][0]
	if random.IntN(2) == 0 {
		distance := func(sample []*big.Int) *big.Int { return new(big.Int).Sub(sample[0], sample[1]) }
		apart := o.samples[askedVariables*samplesPerVariable:]
		index, low, high = index+" - (long)"+o.names[1], distance(apart[least]), distance(apart[greatest])
	}
	if limit := big.NewInt(gaugeSize / 2); low.CmpAbs(limit) >= 0 || high.CmpAbs(limit) >= 0 {
		return question{}, false
	}
	shift, step := -low.Int64(), int64(-1)
	if random.IntN(2) == 0 {
		shift, step = gaugeSize-1-high.Int64(), 1
	}
	read := ran | inside
	if random.IntN(3) != 0 {
		shift, read = shift+step, read|outside
		if low.Cmp(high) == 0 {
			read &^= inside
		}
	}
	return question{text: fmt.Sprintf("GAUGE(%s + %d);", index, shift), read: read}, true
}

// askState gives a read that is out of bounds only where some variables have the values that
// they had together in a run. To prove it safe is to prove that the run never happened.
func (o observation) askState(random *rand.Rand) question {
	subject := random.IntN(askedVariables)
	sample := o.samples[subject*samplesPerVariable+random.IntN(samplesPerVariable)]
	var tests []string
	for i, name := range o.names[:askedVariables] {
		test := name + " == " + literal(sample[i])
		if name != o.names[subject] && !slices.Contains(tests, test) && random.IntN(4) != 0 {
			tests = append(tests, test)
		}
	}
	// The subject keeps two values, so that the analysis does not just put a constant in its place.
	name, value := o.names[subject], sample[subject]
	low, high, shift := value, new(big.Int).Add(value, big.NewInt(1)), -1
	if value.Cmp(big.NewInt(math.MaxInt32)) >= 0 {
		low, high, shift = new(big.Int).Sub(value, big.NewInt(1)), value, gaugeSize
	}
	tests = append(tests, name+" >= "+literal(low), name+" <= "+literal(high))
	text := fmt.Sprintf("if (%s) GAUGE((long)(%s - %s) + %d);", strings.Join(tests, " && "), name, literal(value), shift)
	return question{text: text, read: ran | outside}
}

// literal spells a value so that it compares truly with a variable of any type that can hold it.
func literal(n *big.Int) string {
	switch {
	case !n.IsInt64():
		return n.String() + "u"
	case n.Int64() == math.MinInt64:
		return "INT64_MIN"
	}
	return n.String()
}
