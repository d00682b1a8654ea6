package link

import (
	"iter"
	"path/filepath"
	"regexp"
	"strings"
)

// SharedFolders counts the folders that two paths start with.
func SharedFolders(a, b string) (shared int) {
	for _, c := range []byte(a[:sharedPrefix(a, b)]) {
		if isSeparator(c) {
			shared++
		}
	}
	return shared
}

// Beyond returns what is left of path without the folders that it shares with other.
func Beyond(path, other string) string { return path[sharedPrefix(path, other):] }

func sharedPrefix(a, b string) (length int) {
	for i := 0; i < min(len(a), len(b)) && a[i] == b[i]; i++ {
		if isSeparator(a[i]) {
			length = i + 1
		}
	}
	return length
}

// inFolderOf reports whether path lies in or below the folder of another file.
func inFolderOf(path, other string) bool {
	return sharedPrefix(path, other) == sharedPrefix(other, other)
}

func isSeparator(c byte) bool { return c == '/' || c == filepath.Separator }

// folders yields the folders above a file, the nearest first, each with its separator. The last is empty.
func folders(path string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for end := len(path); end >= 0; end-- {
			if (end == 0 || isSeparator(path[end-1])) && !yield(path[:end]) {
				return
			}
		}
	}
}

func addFolders(set map[string]bool, path string) {
	for folder := range folders(path) {
		if set[folder] {
			return
		}
		set[folder] = true
	}
}

var trialName = regexp.MustCompile(`test|example|fuzz|bench|(^|[^a-z])(demos?|samples?|tutorials?|specs?|mocks?|stubs?|fakes?|unit|regress(ion)?)([^a-z]|$)|(^|[/\\])(t[/\\]|checks?[/\\]|check_)`)

// IsTrial reports whether a path names a test or an example of the file at
// subject. The folders that hold both do not count.
func IsTrial(path, subject string) bool {
	return path != subject && trialName.MatchString(strings.ToLower(Beyond(path, subject)))
}
