// Package codec turns plain data into bytes and back.
//
// Plain data is booleans, numbers and strings, and structs, arrays, slices and
// pointers of those, without cycles. Equal values give equal bytes, and nil
// stays distinct from empty. The bytes do not describe their type, so only the
// executable that wrote them can read them.
package codec

import (
	"encoding/binary"
	"errors"
	"reflect"
	"sync"
	"unsafe"

	"github.com/zeebo/xxh3"
)

// Sum is the hash of a value.
type Sum = [16]byte

// ErrMalformed says that bytes are not the encoding of a value of the type.
var ErrMalformed = errors.New("malformed encoding")

// Append adds the encoding of *v to buf. It panics if T is not plain data.
func Append[T any](buf []byte, v *T) []byte {
	return planFor(reflect.TypeFor[T]()).encode(buf, unsafe.Pointer(v))
}

// Decode returns the value that data encodes.
func Decode[T any](data []byte) (*T, error) {
	v, r := new(T), reader{data: data, strings: map[string]string{}}
	planFor(reflect.TypeFor[T]()).decode(&r, unsafe.Pointer(v))
	if r.failed || len(r.data) > 0 {
		return nil, ErrMalformed
	}
	return v, nil
}

var scratch = sync.Pool{New: func() any { return new([]byte) }}

// Hash returns the hash of the encoding of *v.
func Hash[T any](v *T) Sum {
	buf := scratch.Get().(*[]byte)
	defer scratch.Put(buf)
	*buf = Append((*buf)[:0], v)
	return xxh3.Hash128(*buf).Bytes()
}

// reader yields zeros once it has failed, so that decoders need no checks.
type reader struct {
	data    []byte
	strings map[string]string // symbols and names repeat a lot
	failed  bool
}

func (r *reader) fail() { r.data, r.failed = nil, true }

func (r *reader) uvarint() uint64 {
	if len(r.data) > 0 && r.data[0] < 0x80 {
		n := r.data[0]
		r.data = r.data[1:]
		return uint64(n)
	}
	n, size := binary.Uvarint(r.data)
	if size <= 0 {
		r.fail()
		return 0
	}
	r.data = r.data[size:]
	return n
}

func (r *reader) varint() int64 {
	n := r.uvarint()
	return int64(n>>1) ^ -int64(n&1)
}

func (r *reader) take(n uint64) []byte {
	if n > uint64(len(r.data)) {
		r.fail()
		return nil
	}
	taken := r.data[:n]
	r.data = r.data[n:]
	return taken
}

func (r *reader) string() string {
	text := r.take(r.uvarint())
	if len(text) == 0 {
		return ""
	}
	s, ok := r.strings[string(text)]
	if !ok {
		s = string(text)
		r.strings[s] = s
	}
	return s
}
