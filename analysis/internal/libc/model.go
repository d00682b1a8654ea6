// Package libc describes what library functions do to memory, as data.
package libc

import (
	"cmp"
	"slices"
)

// Model describes one function. A function with a model touches no memory of
// the program but what the model lists.
type Model struct {
	Name     string
	Params   int // a call with fewer arguments does not fit the model
	Buffers  []Buffer
	Result   Result
	Format   *Format
	Callback *Callback
	Vectors  *Vectors
	Frees    []int // arguments whose object it releases
	Keeps    []int // arguments that it holds on to, and may read or write in later calls
	Wide     bool  // Buffer sizes, string lengths and Result offsets count wchar_t, not bytes
	Disjoint bool  // the buffer it writes and the one it reads must not overlap
	NoReturn bool
	Sets     string // a global that it points at a string of outside input
	Assumes  bool   // it returns only if argument 0 is not zero

	Changes        []string // globals that it may write
	Errno          bool     // it may write errno, which small libraries keep in a variable
	ChangesThrough bool     // it may also write what they point to
	Records        []string // structs that the system delivers whole: what is read as one is no input
	Success        *Expr    // the result without which no Length holds

	// Hidden state, such as that of the streams, ties calls together that share no argument.
	KeptIn string   // the state that holds Keeps
	Hooks  string   // a state whose users may from now on call the functions that the arguments lead to
	Uses   []string // it may write what is kept in these states, and call their hooks

	PointerBits int    // if set, the model holds only on targets with such pointers
	Shorter     *Model // the function of the same name that takes fewer arguments, or is for other pointers
}

// Indirect is added to the index of an argument for each "*" before its name:
// the index then stands for the pointers that are stored there before the call.
const Indirect = 1 << 16

// For returns the model that fits a call, or nil. pointerBits gives the width
// of an argument that is a pointer, and 0 for any other.
func (m *Model) For(args int, pointerBits func(arg int) int) *Model {
	var general *Model
	for ; m != nil; m = m.Shorter {
		switch {
		case args < m.Params:
		case m.PointerBits == 0:
			general = cmp.Or(general, m)
		case !slices.ContainsFunc(m.Buffers, func(b Buffer) bool { return pointerBits(b.Arg%Indirect) != m.PointerBits }):
			return m
		}
	}
	return general
}

// Writes reports whether the model has a write through an argument.
func (m *Model) Writes(arg int) bool {
	return slices.ContainsFunc(m.Buffers, func(b Buffer) bool { return b.Arg == arg && b.Write })
}

// Globals returns the variables that the function may write, also by the names that headers give them.
func (m *Model) Globals() (names []string) {
	for _, name := range m.Changes {
		names = append(names, name, "_"+name, "__"+name)
	}
	if m.Sets != "" {
		names = append(names, m.Sets)
	}
	if m.Errno {
		names = append(names, "errno")
	}
	return names
}

// PrintsList reports whether the function prints the operands in a va_list.
func (m *Model) PrintsList() bool { return m.Format != nil && m.Format.List && !m.Format.Scan }

// Buffer is what a call does through one pointer argument. It is one access.
// Its Length holds only if the call succeeds; if it has no way to fail, only if Size is above zero.
type Buffer struct {
	Arg      int
	Write    bool
	Offset   *Expr // where it starts; nil for 0
	Size     *Expr // the most it touches; nil if no bound can be stated
	Partial  bool  // it may touch less, depending on the data
	Optional bool  // the argument may be null
	Implicit bool  // an opaque handle or a fixed-size result: an effect, but no access to judge

	// What a write leaves there.
	Content Content
	From    int   // the argument that Content names
	Length  *Expr // if set, the buffer then holds a string of this length from the argument on
	AtMost  bool  // Length is only an upper bound
	Span    *Expr // PointerInto: how far it may lie, if not to the end of the string
	Radix   *Expr // PointerInto: it is stored only if this is 0, or from 2 to 36
	Unless  *Mask // it is Input, or a read has its Size, only if these bits are clear
	Reuses  bool  // Allocated: the object that the cell pointed to before may be overwritten or released
}

// Content says what a call writes.
type Content uint8

// The kinds of content.
const (
	Arbitrary   Content = iota // bytes that hold no pointer of the program
	Copied                     // the bytes at argument From, as memcpy does
	CopiedText                 // the string at argument From, cut at Size and padded, as strncpy does
	Filled                     // argument From in each unit
	Zeroed                     // zero bytes
	Input                      // outside input
	Shuffled                   // its own elements in another order
	PointerInto                // a pointer into the string at argument From, as strtol's end is
	PointerPast                // null, or a pointer at or after argument From in its object
	Lowered                    // a size that is at most the one before
	Allocated                  // a pointer to a new heap object of argument From bytes; of unknown size if From is -1
)

// Result describes the returned value. Where it points Into an Optional
// argument that is null, it is a pointer of unknown origin instead.
type Result struct {
	Kind     ResultKind
	Arg      int
	Min, Max *Expr // of an integer, or of the offset from Arg; nil if open
	Size     *Expr // of a new or static object, in units; nil if unknown
	Length   *Expr // if set, a new object holds a string of this length, a static one of at most that
	Nullable bool
	Zeroed   bool // a new object is all zero
	Moves    bool // a new object starts with the contents of Arg, as with realloc
	String   bool // a static object holds a terminated string
	Input    bool // the value, or the contents of the object, is outside input
	Parses   bool // the value is input if Arg, or the string at Arg, is
	Random   bool // every value from Min to Max occurs, though it is no input
	Reuses   bool // it may overwrite what earlier calls returned
	Signed   bool // an integer is signed, however far Max lies beyond that
	OrArg    bool // a static string may instead be a part of the one at Arg; a new object may lie at Arg, unless that is null

	OrKept string // a static string may instead be memory that is kept in this state
	Member string // the array member of a static struct that holds a string of input
	When   *Expr  // Min and Max hold only if this is not zero

	Finds  *Expr // the character that it points at
	Other  int   // Order: the second string
	Unless *Mask // Max holds only if these bits are clear
}

// Mask is some bits of an argument.
type Mask struct {
	Arg  int
	Bits int64
}

// ResultKind classifies a returned value.
type ResultKind uint8

// The kinds of result.
const (
	Number   ResultKind = iota // an integer from Min to Max, a float, a pointer of unknown origin, or nothing
	Into                       // a pointer Min to Max units past argument Arg
	New                        // a new heap object
	Static                     // memory of the library
	Absolute                   // the magnitude of argument Arg
	Class                      // not zero only if the signed argument Arg is from Min to Max; without those, if it is not zero
	Order                      // zero only if the strings Arg and Other agree, in their first Size characters if that is set
)

// Format marks a function of the printf or scanf family.
type Format struct {
	Arg    int  // the format string; its operands follow it
	Scan   bool // scanf, not printf
	List   bool // the operands are in a va_list
	Sized  bool // a count follows each operand that receives characters, as with scanf_s
	Source int  // the argument that a scan reads, or -1 for outside input
}

// Callback is a function argument that the library calls.
type Callback struct {
	Arg   int
	With  []int // for each of its parameters, the argument it points into, or -1
	Later bool  // it is called after the call has returned, as with atexit

	Or *Callback // how the function of the same name does it on other systems
}

// Vectors is a list of struct iovec, each of whose buffers is an access. The
// model's other clauses must cover their effects.
type Vectors struct {
	Arg   int
	Count *Expr // nil if Arg is a struct msghdr, which holds the list
	Write bool
}

// Expr is a quantity in a model, in exact arithmetic.
type Expr struct {
	Op   ExprOp
	N    int64
	X, Y *Expr
}

// ExprOp is the operation of an [Expr].
type ExprOp uint8

// The operations.
const (
	Const     ExprOp = iota // N
	Arg                     // argument N, unsigned
	SignedArg               // argument N, signed
	Len                     // the length of the string at argument N before the call
	Returned                // the returned integer
	Formatted               // the length of the text that the format gives
	Line                    // the length of a line of outside input, which has no limit
	Bits                    // the width of the result
	Loaded                  // the size that argument N points to before the call
	Total                   // the sum of the lengths of the Vectors
	Inet                    // the size of an address of the family in argument N
	Word                    // the size of a pointer
	Add
	Sub
	Mul
	Min
	Max
)
