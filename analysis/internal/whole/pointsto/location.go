package pointsto

// location is where in an object a pointer may point.
type location struct {
	object int32
	moves  uint8 // steps that were handed on; counting them ends cycles
	frame  shape // where the pointer is; in an array member, where that starts

	// In an array member: its size, and the pointer's offset in it, which is at
	// plus any multiple of step.
	member, at, step int64
}

const (
	maxMoves = 4
	unsized  = -1 // the size of an access that runs on to the end of its member or object
)

func (l *location) shape() shape {
	if l.step == 0 {
		return l.frame.shift(l.at)
	}
	return l.frame.with(spanning(l.step, l.member-1-l.at)).shift(l.at)
}

// room is how many bytes an access of the given size may touch.
func (l *location) room(size int64) int64 {
	switch {
	case size != unsized:
		return size
	case l.member == 0 || l.member == far:
		return far
	}
	return max(l.member-l.at, 1)
}

// area is what an access touches if it stays inside its array member.
func (l *location) area(size int64) area {
	if size == unsized && l.member != 0 {
		return area{l.frame.shift(l.at), l.room(size)}
	}
	return area{l.shape(), l.room(size)}
}

// reach is what an access touches if it only stays inside its object.
func (l *location) reach(offset, size int64) area {
	if size == unsized {
		size = far
	}
	return area{l.frame.with(dim{step: l.step}).unbounded().shift(l.at + offset), size}
}

// apply returns the location after a step.
func (l location) apply(step Step) location {
	blurred := location{object: l.object, frame: anywhere}
	if l.frame == anywhere {
		return blurred
	}
	switch step.Kind {
	case Field:
		// A struct that is laid over an array of something smaller may be the one around that array.
		if l.step != 0 && min(l.step, l.member) < step.Whole {
			return blurred
		}
		l = l.field(step)
	case Move:
		l = l.move(step)
	case Stride:
		l = l.stride(step.Bytes)
	case Unbind:
		l = location{object: l.object, moves: l.moves, frame: l.frame.with(dim{step: l.step}).unbounded().shift(l.at)}
	case Blur, Rebase:
		return blurred
	}
	if l.moves > maxMoves || l.frame == anywhere || l.frame.off > near || l.frame.off < -near {
		return blurred
	}
	return l
}

func (l location) field(step Step) location {
	start := l.shape()
	next := location{object: l.object, moves: l.moves, frame: start.shift(step.Bytes), member: step.Array}
	// Only another element of an array of such structs keeps a trailing array from going on.
	if step.Trailing && step.Array != 0 && (start.exact() || start.grain() != step.Whole) {
		next.member = far
	}
	if step.Flows && (step.Bytes != 0 || !start.exact() && l.member != 0) {
		next.moves++
	}
	return next
}

func (l location) move(step Step) location {
	next := l
	switch at := l.at + step.Bytes; {
	case l.step != 0:
		next.at = mod(at, l.step)
		return next
	case l.member != 0 && at >= 0 && at <= l.member:
		next.at = at
	default:
		next = location{object: l.object, frame: l.shape().shift(step.Bytes)}
		if next.frame.off == 0 && next.frame.inner.step == 0 {
			return next
		}
		if l.member != 0 {
			l = next
		}
	}
	if next.moves = l.moves; step.Flows {
		if l.moves > 0 {
			return l.stride(max(step.Bytes, -step.Bytes))
		}
		next.moves++
	}
	return next
}

func (l location) stride(bytes int64) location {
	if l.member == 0 {
		l.frame = l.frame.with(dim{step: bytes})
		return l
	}
	l.step = gcd(l.step, bytes)
	l.at %= l.step
	return l
}
