package search

// This file has what a walk knows of a stream from one call to the next.

import (
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/solve"
)

// streams is that knowledge.
type streams struct {
	lastRead         streamRead
	hasRead, rereads bool
}

// A streamRead is a read whose result tells whether it has set a flag of its stream.
type streamRead struct {
	stream *object
	short  solve.Cond
}

// noteRead remembers the result of getc or fread.
func (c *libraryCall) noteRead(result value) {
	name, last := c.model.Name, len(c.args)-1
	switch {
	case last < 0 || !c.isPointer(last):
	case strings.Contains(name, "getc"):
		c.lastRead = streamRead{c.args[last].obj, solve.Below(result.e, solve.Lin{})}
	case strings.Contains(name, "fread"):
		c.lastRead = streamRead{c.args[last].obj, solve.Below(result.e, c.eval(c.model.Result.Max, nil).e)}
	}
}

// streamFlag executes feof or ferror after such a read. A short one has met the end of the file.
func (c *libraryCall) streamFlag() (value, bool) {
	if c.v.Type.Kind != ir.Int || !c.takesPointers(1) || c.args[0].obj != c.lastRead.stream {
		return value{}, false
	}
	set := number(bit(strings.HasPrefix(c.model.Name, "feof") && c.either(c.lastRead.short, chosen)))
	c.answer.give(set, c.v.Type)
	return set, true
}

// noteSeek notices that a file is read a second time.
func (c *libraryCall) noteSeek() {
	switch name := c.model.Name; {
	case name == "rewind", strings.Contains(name, "seek") && len(c.args) == 3 && c.args[1].e.Is(0) && c.args[2].e.Is(0):
		c.rereads = c.hasRead
	case name != "getenv" && (c.model.Result.Input || c.model.Format != nil && c.model.Format.Scan):
		c.hasRead = true
	}
}

// countedBefore reports whether a loop overruns a block while it reads a file again. The first pass has counted what the second finds.
func (w *walk) countedBefore(f fault) bool {
	return w.rereads && len(w.loops) > 0 && f.elem > 0 && f.at.obj.onHeap && !w.fromOutside(f.start) && w.instr.Op != ir.OpCall
}
