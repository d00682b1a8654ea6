package llvm

// DescribedStructs returns the digests of the structs and unions in the debug info.
// Any of them may give the members of an LLVM type their names, in any function.
func (m *Module) DescribedStructs() map[[16]byte]bool {
	described := map[digest]bool{}
	for _, n := range m.debug.structs {
		if s := m.debug.shape(n); s != nil {
			described[s.digest] = true
		}
	}
	return described
}
