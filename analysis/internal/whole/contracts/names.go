package contracts

import (
	"slices"
	"strings"

	"fencepost/analysis/internal/contract"
)

// A naming is what the name of a sibling says of a pointer.
type naming uint8

const (
	unrelated naming = iota
	number           // "n": a count, unless it is an index
	length           // "len": how much is there, which may be followed by a terminator
	capacity         // "size": how much there is room for
)

var (
	numberWords   = strings.Fields("n num nb nr no_of number amount")
	lengthWords   = strings.Fields("len length lengths count cnt used bytes nbytes nmemb nelem nelems nitems elems avail available left remain remaining")
	capacityWords = strings.Fields("size sz siz cap capacity room space slots alloc allocated alloced max limit")
	endWords      = strings.Fields("end limit lim stop")
)

// words splits a name at underscores, digits and capitals.
func words(name string) (list []string) {
	start := 0
	for i := 0; i <= len(name); i++ {
		ends := i == len(name) || name[i] == '_' || '0' <= name[i] && name[i] <= '9'
		capital := !ends && i > 0 && 'A' <= name[i] && name[i] <= 'Z' && 'a' <= name[i-1] && name[i-1] <= 'z'
		if (ends || capital) && i > start {
			list = append(list, strings.ToLower(name[start:i]))
		}
		if ends {
			start = i + 1
		} else if capital {
			start = i
		}
	}
	return list
}

// namingOf returns what kind of count a name stands for, and what it says that this is of.
func namingOf(name string) (kind naming, of string) {
	for _, word := range words(name) {
		found, rest := unrelated, word
		for i, list := range [][]string{numberWords, lengthWords, capacityWords} {
			for _, known := range list {
				stem, ends := strings.CutSuffix(word, known)
				if word == known || ends && (len(known) >= 3 || known == "sz") && found == unrelated {
					found, rest = naming(i+1), stem
				}
			}
		}
		kind, of = max(kind, found), of+rest
	}
	return kind, of
}

// counts returns what the name of an integer says of a pointer, and whether it names that very pointer.
func counts(by, pointer contract.Var) (kind naming, own bool) {
	if a, b := numberOf(by.Name), numberOf(pointer.Name); a != b && a != "" && b != "" {
		return unrelated, false
	}
	kind, of := namingOf(by.Name)
	parts := words(pointer.Name)
	if len(parts) > 1 && len(parts[0]) == 1 {
		parts = parts[1:] // a prefix for its type, as in pKey
	}
	whole := strings.Join(parts, "")
	if rest, ok := strings.CutPrefix(of, "n"); kind == unrelated && ok && rest != "" && strings.TrimSuffix(rest, "s") == strings.TrimSuffix(whole, "s") {
		return length, true
	}
	stem := strings.TrimSuffix(of, "s")
	own = kind != unrelated && stem != "" && (strings.TrimSuffix(whole, "s") == stem || len(stem) >= 2 && (strings.HasPrefix(whole, stem) || len(parts) > 1 && parts[len(parts)-1] == of))
	if own {
		return max(kind, length), true
	}
	// A longer name is a count only if it ends as one: not `spaceToPlus`.
	if all := words(by.Name); len(all) > 2 {
		kind, _ = namingOf(all[len(all)-1])
	}
	return kind, false
}

// numberOf returns the digits that end a name, which tell one pair from another.
func numberOf(name string) string { return name[len(strings.TrimRight(name, "0123456789")):] }

// isEnd reports whether the name of a pointer says that it is where something ends.
func isEnd(name string) bool {
	return slices.ContainsFunc(words(name), func(word string) bool {
		return slices.Contains(endWords, word) || word == "e" || word == "ep" ||
			strings.HasPrefix(word, "end") || strings.HasSuffix(word, "end") && !slices.Contains([]string{"send", "append", "friend", "backend"}, word)
	})
}
