package mapper

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
)

// Charset is how an editor reads a file's bytes. The zero value is UTF-8, with
// U+FFFD for what is not valid.
type Charset struct{ legacy encoding.Encoding }

// charsets are tried in order. The protocol does not say which one the editor used.
var charsets = append([]encoding.Encoding{
	nil, charmap.Windows1252, charmap.ISO8859_1, japanese.ShiftJIS, japanese.EUCJP,
	simplifiedchinese.GB18030, traditionalchinese.Big5, korean.EUCKR,
}, charmap.All...)

// Match finds the charset in which file reads as buffer, leaving aside the
// byte-order mark, the kind of line end and the last newline. It fails if the
// two differ in more than that.
func Match(file []byte, buffer *Text) (Charset, bool) {
	if bytes.Equal(file, buffer.bytes) {
		return Charset{}, true
	}
	return match(NewText(file), buffer)
}

func match(file, buffer *Text) (Charset, bool) {
	if more := len(file.starts) - len(buffer.starts); more < -1 || more > 1 {
		return Charset{}, false
	}
	type pair struct{ file, buffer []byte }
	var differing []pair
	for n := range max(len(file.starts), len(buffer.starts)) {
		f, _ := file.line(n)
		b, _ := buffer.line(n)
		if !bytes.Equal(f, b) {
			differing = append(differing, pair{f, b})
		}
	}
next:
	for _, legacy := range charsets {
		c := Charset{legacy}
		for _, p := range differing {
			if !bytes.Equal(c.decode(p.file), p.buffer) {
				continue next
			}
		}
		return c, true
	}
	return Charset{}, false
}

// Encode returns the bytes that saving buffer would write, since a string
// literal's length depends on them. What c cannot hold makes it all UTF-8.
func (c Charset) Encode(buffer *Text) []byte {
	if c.legacy != nil {
		if b, err := c.legacy.NewEncoder().Bytes(buffer.bytes); err == nil {
			return b
		}
	}
	return buffer.bytes
}

// Readable returns s, which may quote the file, as valid UTF-8.
func (c Charset) Readable(s string) string {
	if utf8.ValidString(s) {
		return s
	}
	return string(c.decode([]byte(s)))
}

func (c Charset) decoder() *encoding.Decoder {
	if c.legacy == nil {
		return unicode.UTF8.NewDecoder()
	}
	return c.legacy.NewDecoder()
}

func (c Charset) decode(b []byte) []byte {
	decoded, _ := c.decoder().Bytes(b) // decoders replace what is invalid, and never fail
	return decoded
}

// consumed returns how many bytes of b decode to its first n.
func (c Charset) consumed(b []byte, n int) int {
	_, read, _ := c.decoder().Transform(make([]byte, n), b, true) // stops when the n are filled
	return read
}
