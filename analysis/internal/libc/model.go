// Package libc describes what library functions do to memory, as data.
package libc

// Model describes one function. A function with a model touches no memory of
// the program but what the model lists.
type Model struct {
	Name     string
	Params   int // a call with fewer arguments does not fit the model
	Buffers  []Buffer
	Result   Result
	Format   *Format
	Callback *Callback
	Frees    []int // arguments whose object it releases
	Keeps    []int // arguments that it holds on to, and may read or write in later calls
	Wide     bool  // Buffer sizes, string lengths and Result offsets count wchar_t, not bytes
	Disjoint bool  // the buffer it writes and the one it reads must not overlap
	NoReturn bool
	Sets     string // a global that it points at a string of outside input
	Assumes  bool   // it returns only if argument 0 is not zero
}

// Buffer is what a call does through one pointer argument. It is one access.
// Its Length holds only if the call does not return null; if it cannot, only if Size is above zero.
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
	Allocated                  // a pointer to a new heap object of argument From bytes; of unknown size if From is -1
)

// Result describes the returned value. Where it points Into an Optional
// argument that is null, it is a pointer of unknown origin instead.
type Result struct {
	Kind     ResultKind
	Arg      int
	Min, Max *Expr // of an integer, or of the offset from Arg; nil if open
	Size     *Expr // of a new or static object, in units; nil if unknown
	Length   *Expr // if set, a new object holds a string of this length
	Nullable bool
	Zeroed   bool // a new object is all zero
	Moves    bool // a new object starts with the contents of Arg, as with realloc
	String   bool // a static object holds a terminated string
	Input    bool // the value, or the contents of the object, is outside input
	Parses   bool // the value is input if Arg, or the string at Arg, is
	Random   bool // every value from Min to Max occurs, though it is no input
	Reuses   bool // a static object is the one that earlier calls returned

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
	Source int  // the argument that a scan reads, or -1 for outside input
}

// Callback is a function argument that the library calls.
type Callback struct {
	Arg   int
	With  []int // for each of its parameters, the argument it points into, or -1
	Later bool  // it is called after the call has returned, as with atexit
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
	Add
	Sub
	Mul
	Min
	Max
)
