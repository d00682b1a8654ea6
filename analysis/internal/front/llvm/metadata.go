package llvm

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
)

// debugInfo holds the metadata nodes as text. A reference to none is -1, and
// such a node has no fields, so that chains of lookups need no checks.
type debugInfo struct {
	nodes    []string
	structs  []int // the struct and union types
	typedefs []int
	wchar    int64

	paths sync.Map // file node -> string

	mu        sync.Mutex // guards the caches below
	depth     int
	ctypes    map[int]*cType
	shapes    map[*cType]*Shape
	variables map[int]*Variable
	tags      map[int]string // of the structs that only a typedef names
	byTag     map[structKey][]int
}

func (d *debugInfo) add(n int, text string) error {
	if n != len(d.nodes) {
		return fmt.Errorf("cannot read LLVM IR: metadata !%d stands where !%d should", n, len(d.nodes))
	}
	if n == cap(d.nodes) {
		d.nodes = append(make([]string, 0, 2*n+256), d.nodes...)
	}
	text = strings.TrimPrefix(text, "distinct ")
	d.nodes = append(d.nodes, text)
	switch {
	case strings.HasPrefix(text, "!DIL"):
	case strings.HasPrefix(text, "!DICompositeType(tag: DW_TAG_structure_type"), strings.HasPrefix(text, "!DICompositeType(tag: DW_TAG_union_type"):
		d.structs = append(d.structs, n)
	case strings.HasPrefix(text, "!DIDerivedType(tag: DW_TAG_typedef"):
		d.typedefs = append(d.typedefs, n)
	default:
		if size, ok := strings.CutPrefix(text, `!{i32 1, !"wchar_size", i32 `); ok {
			width, _ := number(size, 0)
			d.wchar = int64(width)
		}
	}
	return nil
}

func (d *debugInfo) node(n int) string {
	if n < 0 || n >= len(d.nodes) {
		return ""
	}
	return d.nodes[n]
}

// field returns the text of a field's value, without quotes; it is empty if the node has none.
func (d *debugInfo) field(n int, key string) string {
	text := d.node(n)
	for i := strings.IndexByte(text, '(') + 1; i > 0 && i < len(text); {
		colon := strings.IndexByte(text[i:], ':')
		if colon < 0 || i+colon+2 >= len(text) {
			break
		}
		start := i + colon + 2
		stop, skip := byte(','), len(", ")
		if text[start] == '"' {
			start, stop, skip = start+1, '"', len(`", `)
		}
		end := len(text) - 1
		if j := strings.IndexByte(text[start:], stop); j >= 0 {
			end = start + j
		}
		if text[i:i+colon] == key && start <= end {
			return text[start:end]
		}
		i = end + skip
	}
	return ""
}

func reference(text string) int {
	if n, end := number(text, 1); end > 1 && text[0] == '!' {
		return n
	}
	return -1
}

func (d *debugInfo) ref(n int, key string) int { return reference(d.field(n, key)) }

// integer returns a numeric field, or 0.
func (d *debugInfo) integer(n int, key string) int64 {
	text := strings.TrimPrefix(d.field(n, key), "i64 ")
	if text == "" {
		return 0
	}
	value, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return 0
	}
	return value
}

// list returns the members of a tuple.
func (d *debugInfo) list(n int) []int {
	text, ok := strings.CutPrefix(d.node(n), "!{")
	if !ok || text == "}" {
		return nil
	}
	var members []int
	for member := range strings.SplitSeq(text, ", ") {
		members = append(members, reference(member))
	}
	return members
}

// attachment returns the node that a line names with !dbg, or -1.
func attachment(line string) int {
	const marker = " !dbg "
	if i := strings.LastIndex(line, marker); i >= 0 && !strings.Contains(line[i:], `"`) {
		return reference(line[i+len(marker):])
	}
	return -1
}

// path returns the path of the file that a scope or a declaration is in.
func (d *debugInfo) path(n int) string {
	file := d.ref(n, "file")
	if path, ok := d.paths.Load(file); ok {
		return path.(string)
	}
	path := unescape(d.field(file, "filename"))
	if filepath.IsAbs(path) {
		path = filepath.Clean(path)
	} else if path != "" {
		path = filepath.Join(unescape(d.field(file, "directory")), path)
	}
	d.paths.Store(file, path)
	return path
}
