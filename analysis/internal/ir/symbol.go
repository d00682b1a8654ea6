package ir

// Symbol names a function or a global in a whole program: its C name if it is
// external, else that name qualified by its file. A constant that clang made
// up, such as a string literal, is named by its contents.
type Symbol string

// Decl is what a file says of a function without its body.
type Decl struct {
	Symbol    Symbol
	Name      string // as in C, or the name of an LLVM intrinsic without its type suffixes
	Variadic  bool
	AllocSize []int // the parameters whose product is the size of the result, from alloc_size
}

// Var is a local variable or a parameter.
type Var struct {
	Name string
	Type *CType
	Loc  Loc // its declaration
}

// Global is a variable with static storage, or a literal.
type Global struct {
	Symbol    Symbol
	Name      string // as in C; empty for a literal
	Type      *CType // nil without debug info
	Size      int64  // -1 if the type is incomplete, or another definition may replace this one
	Defined   bool   // Init is its initial contents
	Constant  bool
	Several   bool   // it is an array of more than one element, which the IR tells even without a Type
	Optional  bool   // a weak reference: its address is null unless something else links it in
	External  bool   // other files can name it
	PerThread bool   // each thread has its own
	Init      []Cell // by Offset; bytes that no cell covers are zero
}

// Cell is a part of a global's initial contents: an integer unless one of
// Bytes, Target and Unknown is set.
type Cell struct {
	Offset, Size int64
	Int          int64  // the value, sign-extended; or the offset into Target
	Bytes        string // a run of Size single bytes
	Target       Symbol // a pointer to this global or function
	Unknown      bool   // a float, or an expression that is not tracked
	Float        bool   // it is Unknown to the prover, but Int holds the bits of a float or a double

	// The array member of Target that the pointer may have been taken from, if PartSize is not 0.
	PartStart, PartSize int64
	PartIsRow           bool

	// Of a function that is a member: the [Member.Struct], and the offset in that.
	Struct string
	At     int64
}

// Nameless is the tag of a struct that has neither one nor a typedef.
const Nameless = "anon"

// Member describes the struct member that an [OpField] selects.
type Member struct {
	Struct     string // the same for the same struct type, and for no other, within a function
	StructSize int64
	Name       string // empty if the debug info does not say
	Type       *CType // nil if the debug info does not say
	Array      bool
	Last       bool     // only padding follows it
	Trailing   bool     // an array that ends its struct, so the object may go on past it
	CountedBy  *Counter // from counted_by
}

// Counter is the integer member that holds the length of a flexible array.
type Counter struct {
	Offset, Size int64 // from the start of the struct
	Unsigned     bool
}

// CKind classifies a C type.
type CKind uint8

// The kinds of C type. Typedefs and qualifiers are looked through.
const (
	COther CKind = iota // void, floats and functions
	CSigned
	CUnsigned
	CEnum
	CPointer
	CArray
	CStruct
	CUnion
)

// CType is a C type from the debug info, for messages. It holds no members, so
// that a function depends only on the types that it mentions.
type CType struct {
	Kind CKind
	Name string // as the user spelled it: "size_t", "struct node", "char *"
	Size int64  // 0 if incomplete or variable
	Elem *CType // of an array or pointer; nil for void *
	// Tail is how many bytes at the end of a struct are an array of one element, which old code allocates as it needs.
	Tail int64
}
