package lower

import (
	"fmt"
	"strings"

	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
)

// flashRead lowers the assembly of AVR's pgm_read_byte and its kin to the load that it is.
func (l *lowering) flashRead(in *llvm.Instr) (local, bool) {
	t, parts := in.Type, flatten(in.Type)
	if len(parts) == 2 { // the second is the address, moved on
		t = parts[0].typ
	}
	if !strings.HasPrefix(in.Template, "lpm") || len(in.Args) != 1 || l.typeOf(in.Args[0].Type) != l.size || t.IsAggregate() ||
		!readsFlash(in.Template, t.StoreSize()) {
		return local{}, false
	}
	v := l.emit(ir.OpLoad, l.typeOf(t), l.emit(ir.OpIntToPtr, l.pointer, l.value(&in.Args[0])))
	v.Size, v.Flags = t.StoreSize(), ir.Access|ir.Unsigned
	if parts == nil {
		return local{value: v}, true
	}
	return local{parts: []*ir.Value{v, l.emit(ir.OpOpaque, l.typeOf(parts[1].typ), v.Args[0])}}, true
}

// flashSpelling removes white space, and the ways in which versions of avr-libc name the register Z.
var flashSpelling = strings.NewReplacer(`\0A`, "", `\09`, "", " ", "", "${1:a}", "Z", "${2:a}", "Z")

// readsFlash reports whether a template does nothing but read size bytes in order, with or without the newer forms of lpm.
func readsFlash(template string, size int64) bool {
	var classic, enhanced []string
	for i := range min(size, 8) {
		to := "$0"
		if size > 1 {
			to = fmt.Sprintf("${0:%c}", 'A'+i)
		}
		classic, enhanced = append(classic, "lpmmov"+to+",r0"), append(enhanced, "lpm"+to+",Z")
	}
	text := flashSpelling.Replace(template)
	return text == strings.Join(classic, "adiwr30,1") || strings.TrimSuffix(text, "+") == strings.Join(enhanced, "+")
}
