package difftest

import (
	"fmt"
	"math/big"
	"strconv"
)

const (
	gaugeSize    = 100000
	gaugeChoices = 8
)

// gauge turns a probe into a read of the array "gauge" whose index, over the
// traced values, just reaches or just passes one end of the array. The index is
// the probed variable or its distance from another. So the analysis is asked
// the hardest true and the easiest false question about any value.
func gauge(probe string, o observation) (line string, read outcome) {
	args, _ := splitArguments(probe[len("PROBE("):])
	choice, _ := strconv.Atoi(args[0])
	relative, atEnd, passes := choice&1 != 0, choice&2 != 0, choice&4 != 0

	index := "(long)" + o.names[0]
	if len(o.samples) == 0 {
		return "sink = gauge[" + index + "];", 0
	}
	low, high := o.extremes(relative)
	if !low.IsInt64() || !high.IsInt64() || low.Int64() < -1<<40 || high.Int64() > 1<<40 || high.Int64()-low.Int64() >= gaugeSize {
		return "sink = " + o.names[0] + ";", 0
	}
	if relative {
		index += " - (long)" + o.names[1]
	}
	shift, step := -low.Int64(), int64(-1)
	if atEnd {
		shift, step = gaugeSize-1-high.Int64(), 1
	}
	read = ran | inside
	if passes {
		shift, read = shift+step, read|outside
		if low.Cmp(high) == 0 {
			read &^= inside
		}
	}
	return fmt.Sprintf("sink = gauge[%s + %d];", index, shift), read
}

// extremes returns the range of the first variable, or of the first less the second.
func (o observation) extremes(relative bool) (low, high *big.Int) {
	if !relative {
		return o.samples[0][0], o.samples[1][0]
	}
	distance := func(sample []*big.Int) *big.Int { return new(big.Int).Sub(sample[0], sample[1]) }
	return distance(o.samples[2]), distance(o.samples[3])
}
