package build

import (
	"bytes"
	"maps"
	"slices"
	"strings"

	"fencepost/analysis/internal/source"
)

// With __OPTIMIZE__, a C library's headers put inline code in the place of the calls
// that have models. So such macros are defined under other names, and those names are
// put into the few files of the project that ask for them.

// alias is as long as the name, so that positions stay.
func alias(macro string) string {
	i := len(macro) - len(strings.TrimLeft(macro, "_"))
	return macro[:i] + strings.ToLower(macro[i:i+1]) + macro[i+1:]
}

// aliased returns text with aliases for the private macros, or nil if it has none.
func (e *emulation) aliased(text []byte) (changed []byte) {
	if !containsAny(text, slices.Collect(maps.Keys(e.private))) {
		return nil
	}
	for t := range tokens(text) {
		if _, private := e.private[string(text[t.Start:t.End])]; private && t.Kind == source.Name {
			if changed == nil {
				changed = bytes.Clone(text)
			}
			copy(changed[t.Start:], alias(string(text[t.Start:t.End])))
		}
	}
	return changed
}

func (e *emulation) aliasArgs() (args []string) {
	for _, name := range slices.Sorted(maps.Keys(e.private)) {
		if value := e.private[name]; value != "" {
			args = append(args, "-D"+alias(name)+"="+value)
		}
	}
	return args
}

var asksForFeature = anyName(strings.Fields(`address_sanitizer hwaddress_sanitizer thread_sanitizer memory_sanitizer leak_sanitizer
	dataflow_sanitizer undefined_behavior_sanitizer safe_stack shadow_call_stack __address_sanitizer__ __hwaddress_sanitizer__
	__thread_sanitizer__ __memory_sanitizer__ __leak_sanitizer__ __undefined_behavior_sanitizer__`)...)

// reveal shows the private macros and the sanitizers to those of some files
// that ask for them, and reports whether that changes what clang gets.
func (a *attempt) reveal(paths []string) (changed bool) {
	e := a.emulation
	if len(e.private) == 0 && len(e.features) == 0 {
		return false
	}
	for _, path := range paths {
		text, _ := a.files.read(path) // clang names a file that cannot be read
		aliased := e.aliased(text)
		if aliased != nil {
			a.files.replace(path, aliased)
		}
		asks := len(e.features) > 0 && asksForFeature(text) != ""
		if asks {
			a.showFeatures()
		}
		if asks || aliased != nil {
			a.asking, changed = append(a.asking, path), true
		}
	}
	if changed {
		a.clang.asking.Store(a.cmd.File, slices.Compact(slices.Sorted(slices.Values(a.asking))))
	}
	return changed
}

// showFeatures goes past the driver, which would ask for more than the features.
func (a *attempt) showFeatures() {
	list := strings.Join(a.emulation.features, ",")
	a.after = append(a.after, "-Xclang", "-fsanitize="+list, "-Xclang", "-disable-lifetime-markers")
	a.emulation.features = nil
}

// revealAhead saves most second runs of clang: it takes the file, its flags, and the headers that asked last time.
func (a *attempt) revealAhead() {
	for i, flag := range a.cmd.Flags {
		if value, ok := strings.CutPrefix(flag, "-D"); ok {
			if aliased := a.emulation.aliased([]byte(value)); aliased != nil {
				a.cmd.Flags[i] = "-D" + string(aliased)
			}
			if len(a.emulation.features) > 0 && asksForFeature([]byte(value)) != "" {
				a.showFeatures()
			}
		}
	}
	known, _ := a.clang.asking.Load(a.cmd.File)
	headers, _ := known.([]string)
	a.reveal(append([]string{a.cmd.File}, headers...))
}
