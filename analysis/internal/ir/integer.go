package ir

// IntOf returns the integer type of some bytes.
func IntOf(size int64) Type { return Type{Kind: Int, Bits: uint8(8 * size)} }

// Cut returns n as a value of type t is kept: sign-extended from its width, but 0 or 1 for an i1.
func (t Type) Cut(n int64) int64 {
	switch t.Bits {
	case 0:
		return n
	case 1:
		return n & 1
	}
	return n << (64 - t.Bits) >> (64 - t.Bits)
}

// Unsigned reads the low bits of n as an unsigned integer of type t.
func (t Type) Unsigned(n int64) uint64 { return uint64(n) << (64 - t.Bits) >> (64 - t.Bits) }

// Signed reads the low bits of n as a signed integer of type t.
func (t Type) Signed(n int64) int64 { return n << (64 - t.Bits) >> (64 - t.Bits) }

// Eval computes an operation from OpAdd to OpXor. Operands and result are as [Type.Cut] gives them.
// It is not defined for a division by zero, or a shift by the width or more.
func (t Type) Eval(op Op, a, b int64) (n int64, defined bool) {
	if op >= OpSDiv && op <= OpURem && b == 0 {
		return 0, false
	}
	ua, ub := t.Unsigned(a), t.Unsigned(b)
	switch op {
	case OpAdd:
		n = a + b
	case OpSub:
		n = a - b
	case OpMul:
		n = a * b
	case OpSDiv:
		n = a / b
	case OpUDiv:
		n = int64(ua / ub)
	case OpSRem:
		n = a % b
	case OpURem:
		n = int64(ua % ub)
	case OpShl:
		n = a << ub
	case OpLShr:
		n = int64(ua >> ub)
	case OpAShr:
		n = a >> ub
	case OpAnd:
		n = a & b
	case OpOr:
		n = a | b
	case OpXor:
		n = a ^ b
	}
	return t.Cut(n), op < OpShl || op > OpAShr || ub < uint64(t.Bits)
}

// Shift returns where byte i of an integer of some size lies in its value, in bits.
func (t Target) Shift(i, size int64) int64 {
	if t.BigEndian {
		return 8 * (size - 1 - i)
	}
	return 8 * i
}

// Encode returns the bytes that an integer of some size has in memory.
func (t Target) Encode(n, size int64) string {
	bytes := make([]byte, size)
	for i := range size {
		bytes[i] = byte(n >> t.Shift(i, size))
	}
	return string(bytes)
}
