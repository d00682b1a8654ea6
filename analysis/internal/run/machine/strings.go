package machine

// The functions of <string.h> and <wchar.h> that their models do not determine. Those such as strcpy and strlen need nothing here.

import (
	"cmp"

	"fencepost/analysis/internal/libc"
)

// searched computes the comparisons and the searches.
func (c *call) searched() (Value, bool) {
	switch c.name {
	case "memcmp", "bcmp", "timingsafe_bcmp", "timingsafe_memcmp", "wmemcmp":
		return Value{Bits: difference(c.text(0), c.text(1), c.unsigned(2), false, false)}, true
	case "strcmp", "strncmp", "wcscmp", "wcsncmp":
		return Value{Bits: c.order(false)}, true
	case "strcasecmp", "strncasecmp", "stricmp", "strnicmp", "wcscasecmp", "wcsncasecmp":
		return Value{Bits: c.order(true)}, true
	case "strcoll", "wcscoll":
		return Value{Bits: difference(c.text(0), c.text(1), unlimited, true, false)}, true
	case "memchr", "wmemchr":
		return c.text(0).find(c.signed(1), c.unsigned(2)), true
	case "rawmemchr":
		return c.text(0).find(c.signed(1), unlimited), true
	case "memrchr":
		return c.text(0).findLast(c.signed(1), c.unsigned(2)), true
	case "strrchr", "rindex", "wcsrchr":
		return c.text(0).findLast(c.signed(1), c.length(0, unlimited)+1), true
	case "strchr", "index", "wcschr", "strchrnul":
		s := c.text(0)
		wanted := s.narrow(c.signed(1))
		i := s.skip(0, func(char int64) bool { return char != wanted })
		return s.placeIf(i, s.char(i) == wanted || c.name == "strchrnul"), true
	case "strspn", "wcsspn":
		return Value{Bits: c.text(0).skip(0, c.text(1).members(true))}, true
	case "strcspn", "wcscspn":
		return Value{Bits: c.text(0).skip(0, c.text(1).members(false))}, true
	case "strpbrk", "wcspbrk":
		s := c.text(0)
		i := s.skip(0, c.text(1).members(false))
		return s.placeIf(i, s.char(i) != 0), true
	case "strstr", "wcsstr", "strcasestr":
		return c.text(0).findText(c.text(1), c.name == "strcasestr"), true
	case "memmem":
		s, size := c.text(0), c.unsigned(3)
		for i := int64(0); i <= c.unsigned(1)-size; i++ {
			if difference(s.from(i), c.text(2), size, false, false) == 0 {
				return s.place(i), true
			}
		}
		return Value{}, true
	}
	return Value{}, false
}

// order compares the strings that the model's result names.
func (c *call) order(fold bool) int64 {
	r, limit := &c.model.Result, int64(unlimited)
	if r.Size != nil {
		limit = c.eval(r.Size)
	}
	return difference(c.text(r.Arg), c.text(r.Other), limit, true, fold)
}

func difference(a, b text, limit int64, terminated, fold bool) int64 {
	for i := range limit {
		x, y := a.char(i), b.char(i)
		if fold {
			x, y = lower(x), lower(y)
		}
		if x != y || terminated && x == 0 {
			return int64(cmp.Compare(x, y))
		}
	}
	return 0
}

func (t text) from(i int64) text {
	t.start = t.place(i)
	return t
}

func (t text) placeIf(i int64, found bool) Value {
	if !found {
		return Value{}
	}
	return t.place(i)
}

// skip returns the place of the first character from i on that ends the string or fails a test.
func (t text) skip(i int64, test func(char int64) bool) int64 {
	for char := t.char(i); char != 0 && test(char); char = t.char(i) {
		i++
	}
	return i
}

// members returns a test for being among the characters of the string, or for not being so.
func (t text) members(among bool) func(int64) bool {
	set := map[int64]bool{}
	t.skip(0, func(char int64) bool {
		set[char] = true
		return true
	})
	return func(char int64) bool { return set[char] == among }
}

func (t text) find(char, limit int64) Value {
	for i := range limit {
		if t.char(i) == t.narrow(char) {
			return t.place(i)
		}
	}
	return Value{}
}

func (t text) findLast(char, limit int64) Value {
	for i := limit - 1; i >= 0; i-- {
		if t.char(i) == t.narrow(char) {
			return t.place(i)
		}
	}
	return Value{}
}

func (t text) findText(part text, fold bool) Value {
	for start, i := int64(0), int64(0); ; {
		wanted := part.char(i)
		if wanted == 0 {
			return t.place(start)
		}
		switch char := t.char(start + i); {
		case char == 0:
			return Value{}
		case char == wanted || fold && lower(char) == lower(wanted):
			i++
		default:
			start, i = start+1, 0
		}
	}
}

// edited computes the functions that write strings.
func (c *call) edited() (Value, bool) {
	switch c.name {
	case "strncat", "wcsncat":
		n := c.unsigned(2)
		c.text(0).from(c.length(0, unlimited)).assign(c.text(1), min(c.length(1, n), n))
		return c.args[0].Value, true
	case "strlcpy", "wcslcpy", "strxfrm", "wcsxfrm", "strlcat", "wcslcat":
		size, length, used := c.unsigned(2), c.length(1, unlimited), int64(0)
		if c.name == "strlcat" || c.name == "wcslcat" {
			used = min(c.length(0, size), size)
		}
		if used < size {
			c.text(0).from(used).assign(c.text(1), min(length, size-used-1))
		}
		return Value{Bits: used + length}, true
	case "strdup", "wcsdup", "strndup":
		size := c.eval(c.model.Result.Size)
		p := c.fresh(size*c.unit, false)
		text{c, 0, p, c.unit}.assign(c.text(0), size-1)
		return p, true
	case "memccpy":
		size, result := c.unsigned(3), Value{}
		if end := c.text(1).find(c.signed(2), size); end != (Value{}) {
			size = end.Bits - c.args[1].Bits + 1
			result = c.move(c.args[0].Value, size)
		}
		c.copy(c.at, c.args[0].Value, c.args[1].Value, size)
		return result, true
	case "swab":
		from, to := c.text(0), c.text(1)
		for i := int64(1); i < c.signed(2); i += 2 {
			first, second := from.char(i-1), from.char(i)
			to.set(i-1, second)
			to.set(i, first)
		}
		return Value{}, true
	case "strtok":
		return c.nextToken(&c.token)
	case "strtok_r", "strtok_rP", "wcstok", "strtok_s":
		if c.model.Params != 3 {
			break
		}
		state := c.args[2].Value
		var next Value
		if c.args[0].Value == (Value{}) {
			next = c.loadPointer(c.at, state)
		}
		token, ok := c.nextToken(&next)
		c.storePointer(c.at, state, next)
		return token, ok
	case "strsep":
		return c.separate(), true
	}
	return Value{}, c.editedWithin()
}

// assign copies some characters, and a terminator.
func (t text) assign(source text, length int64) {
	t.copy(t.at, t.start, source.start, length*t.width)
	t.set(length, 0)
}

// nextToken fails if the string was given before the run began.
func (c *call) nextToken(next *Value) (Value, bool) {
	s := c.text(0)
	if s.start == (Value{}) {
		if s.start = *next; s.start == (Value{}) {
			return Value{}, false
		}
	}
	start := s.skip(0, c.text(1).members(true))
	end := s.skip(start, c.text(1).members(false))
	if *next = s.place(end); s.char(end) != 0 {
		s.set(end, 0)
		*next = s.place(end + 1)
	}
	return s.placeIf(start, start < end), true
}

func (c *call) separate() Value {
	s := c.text(libc.Indirect)
	if s.start == (Value{}) {
		return Value{}
	}
	end := s.skip(0, c.text(1).members(false))
	more := s.char(end) != 0
	if more {
		s.set(end, 0)
	}
	c.storePointer(c.at, c.args[0].Value, s.placeIf(end+1, more))
	return s.start
}

// editedWithin computes the functions of Annex K that succeed. What they do otherwise differs between libraries.
func (c *call) editedWithin() bool {
	var used int64
	switch c.name {
	case "memcpy_s", "memmove_s", "wmemcpy_s", "wmemmove_s":
		if c.unsigned(3) > c.unsigned(1) || c.args[0].Object == nil || c.args[2].Object == nil {
			return false
		}
		c.copy(c.at, c.args[0].Value, c.args[2].Value, multiply(c.unsigned(3), c.unit))
		return true
	case "memset_s":
		c.fill(c.at, c.args[0].Value, c.signed(2), 1, min(c.unsigned(1), c.unsigned(3)))
		return c.unsigned(3) <= c.unsigned(1)
	case "strcat_s", "wcscat_s", "strncat_s", "wcsncat_s":
		used = c.length(0, c.unsigned(1))
	case "strcpy_s", "wcscpy_s", "strncpy_s", "wcsncpy_s":
	default:
		return false
	}
	room := c.unsigned(1) - used
	limit := room
	if c.model.Params == 4 {
		limit = min(limit, c.unsigned(3))
	}
	if c.args[0].Object == nil || c.args[2].Object == nil {
		return false
	}
	length := c.text(2).count(limit)
	if length < room {
		c.text(0).from(used).assign(c.text(2), length)
	}
	return length < room
}
