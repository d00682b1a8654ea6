package diag

// Point is a place in a file.
type Point struct {
	File   string `json:"file"`
	Line   int    `json:"line"`
	Column int    `json:"column"`
}

// Contract is what a parameter, result, member or global is taken to hold. It stands at its declaration.
type Contract struct {
	Point
	Kind     string `json:"kind"`   // parameter, result, member or global
	Owner    string `json:"owner"`  // the function or the struct, if it has a name
	Name     string `json:"name"`   // empty for a result
	Target   string `json:"target"` // both, as the configuration writes them
	Claim    string `json:"claim"`  // as the configuration writes it; empty if it cannot
	Message  string `json:"message"`
	Source   string `json:"source"`
	Stated   bool   `json:"stated"`
	Evidence *Point `json:"evidence,omitempty"` // where it is stated, or what it is inferred from
	Proved   bool   `json:"proved"`
}

// Change is an edit of one file, which need not be the analysed one.
type Change struct {
	Title string
	Edit
	File string
	Text []byte // that the edit is for

	Configuration bool // the file is one
	Create        bool // it does not exist yet
}
