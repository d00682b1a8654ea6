// Package textfile reads and writes the files that users keep in their projects.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxSource is the size limit of a C file.
const MaxSource = 64 << 20

// ReadBytes returns the contents of a regular file of at most limit bytes.
// Devices and pipes are refused, since reading them may never end.
func ReadBytes(path string, limit int64) ([]byte, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, cannot("read", path, err)
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("cannot read %s: it is not a regular file", path)
	case info.Size() > limit:
		return nil, fmt.Errorf("cannot read %s: it is larger than the limit of %d MiB", path, limit>>20)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, cannot("read", path, err)
	}
	defer func() { _ = f.Close() }()
	text := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	if _, err := text.ReadFrom(io.LimitReader(f, limit)); err != nil {
		return nil, cannot("read", path, err)
	}
	return text.Bytes(), nil
}

// Read is [ReadBytes] for settings and data: it decodes UTF-16 and UTF-32, drops
// a byte-order mark and ends every line with "\n".
func Read(path string, limit int64) ([]byte, error) {
	text, err := ReadBytes(path, limit)
	if err != nil {
		return nil, err
	}
	if name, enc := wide(text); enc != nil {
		if text, err = enc.NewDecoder().Bytes(text); err != nil {
			return nil, fmt.Errorf("cannot read %s as %s: %w", path, name, err)
		}
	}
	text = bytes.TrimLeft(text, "\uFEFF")
	if bytes.IndexByte(text, '\r') >= 0 {
		text = bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	return text, nil
}

// WideEncoding returns "UTF-16" or "UTF-32" if text is in one of them, else "".
func WideEncoding(text []byte) string {
	name, _ := wide(text)
	return name
}

// wide goes by the byte-order mark, or by the zeros in leading ASCII characters.
func wide(text []byte) (string, encoding.Encoding) {
	if len(text) < 4 {
		return "", nil
	}
	var zeros [4]byte
	for i, b := range text[:4] {
		zeros[i] = '0' + min(b, 1)
	}
	switch head, shape := string(text[:4]), string(zeros[:]); {
	case head == "\xff\xfe\x00\x00" || shape == "1000":
		return "UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case head == "\x00\x00\xfe\xff" || shape == "0001":
		return "UTF-32", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case head[:2] == "\xff\xfe" || shape == "1010":
		return "UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case head[:2] == "\xfe\xff" || shape == "0101":
		return "UTF-16", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return "", nil
}

// Position returns the line and byte column, from 1, of an offset in text.
func Position(text []byte, offset int) (line, column int) {
	before := text[:max(0, min(offset, len(text)))]
	return bytes.Count(before, []byte("\n")) + 1, len(before) - bytes.LastIndexByte(before, '\n')
}

// Write replaces the contents of a file in one step, or creates it. The file
// keeps its mode, and a symbolic link keeps pointing to it.
func Write(path string, text []byte) error {
	if err := replace(path, text); err != nil {
		return cannot("write", path, err)
	}
	return nil
}

func replace(path string, text []byte) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	mode := fs.FileMode(0o644)
	if info, err := os.Stat(path); err == nil {
		mode = info.Mode()
		if !mode.IsRegular() {
			return errors.New("it is not a regular file")
		}
		if mode&0o200 == 0 {
			return errors.New("it is read-only")
		}
	}
	f, err := os.CreateTemp(filepath.Dir(path), ".fencepost-*")
	if err != nil {
		return err
	}
	_, err = f.Write(text)
	if err = errors.Join(err, f.Chmod(mode), f.Sync(), f.Close()); err == nil {
		err = os.Rename(f.Name(), path)
	}
	if err != nil {
		_ = os.Remove(f.Name())
	}
	return err
}

// cannot names the path once, without the name of the system call.
func cannot(verb, path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot %s %s: %w", verb, path, err)
}
