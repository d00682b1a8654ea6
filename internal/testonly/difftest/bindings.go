package difftest

// bindings gives the placeholders of one idiom their values.
type bindings struct {
	*function
	values map[string]string
}

func (b bindings) value(name string) string {
	if value, ok := b.changing(name); ok {
		return value
	}
	if _, ok := b.values[name]; !ok {
		b.bind(name)
	}
	return b.values[name]
}

func (b bindings) changing(name string) (string, bool) {
	slip := func(usual string, others ...string) string {
		if b.oneIn(6) {
			return pick(b.generator, others...)
		}
		return usual
	}
	switch name {
	case "e":
		return b.expr(2), true
	case "c":
		return b.condition(1), true
	case "off":
		return slip("", " + 1", " - 1"), true
	case "lt":
		return slip("<", "<="), true
	case "ge":
		return slip(">=", ">"), true
	case "text":
		return "OBJ(" + b.text(8) + ")", true
	case "cast":
		return "(" + b.integerType() + ")", true
	case "call":
		return b.call(), true
	case "op":
		return pick(b.generator, "/", "/", "%", "%", "&", "&", "|", "^", ">>", "<<"), true
	case "input":
		return b.input(), true
	}
	return "", false
}

func (b bindings) bind(name string) {
	set := func(buf buffer, length string) { b.values[name], b.values[length] = buf.pointer, buf.length }
	switch name {
	case "len", "otherlen", "size", "srcsize", "count", "tablelen", "rows", "cols", "memberlen", "recordcount", "valuetype", "load", "narrow":
		b.bind(map[string]string{
			"len": "buf", "otherlen": "other", "size": "str", "srcsize": "src",
			"count": "heap", "tablelen": "table", "rows": "grid", "cols": "grid",
			"memberlen": "member", "recordcount": "records", "valuetype": "value", "load": "store", "narrow": "fits",
		}[name])
	case "buf":
		set(b.buffer(b.value("type")), "len")
	case "other":
		set(b.buffer(b.value("type")), "otherlen")
	case "str":
		set(b.buffer("char"), "size")
	case "src":
		set(b.buffer("char"), "srcsize")
	case "heap":
		set(b.heap(b.value("type")), "count")
	case "table":
		set(b.table(), "tablelen")
	case "member":
		set(b.member(b.value("type")), "memberlen")
	case "records":
		set(b.member("struct vec"), "recordcount")
	case "fits":
		// Most locals stay small, but the first parameter takes the extremes of its type.
		if _, bound := b.values["x"]; !bound && !b.oneIn(3) {
			b.values["x"] = b.scalars[0]
		}
		b.values["fits"], b.values["narrow"] = b.fits(b.value("x"))
	case "value":
		b.values["value"], b.values["valuetype"] = b.typedValue()
	case "store":
		b.values["store"], b.values["load"] = b.place(b.value("valuetype"))
	case "grid":
		b.values["grid"], b.values["rows"], b.values["cols"] = b.grid()
	default:
		b.values[name] = b.single(name)
	}
}

func (b bindings) single(name string) string {
	switch name {
	case "type":
		return b.elementType()
	case "word":
		return b.integerType()
	case "two":
		return pick(b.generator, "2", "2", "3", "4")
	case "x", "y":
		return b.scalar()
	case "int":
		return b.intVariable()
	case "global":
		return b.global()
	case "i", "j", "k":
		return b.declareScalar(b.integerType(), "0")
	case "n", "m":
		return b.declareScalar("int", "0")
	case "h":
		return b.declareScalar(pick(b.generator, "int", "int", "int", "long"), "0")
	case "twin":
		b.value("fits") // it has a say in the choice of x
		return b.declareScalar(pick(b.generator, b.twin(b.value("x")), b.twin(b.value("x")), b.anyType()), "0")
	case "v":
		return b.declareScalar(b.value("valuetype"), "0")
	case "p", "q":
		return b.declarePointer(b.value("type"), "0")
	case "cp", "ip", "ipp":
		return b.declarePointer(map[string]string{"cp": "char", "ip": "int", "ipp": "int *"}[name], "0")
	case "vec", "vec2":
		return b.vec()
	case "mix":
		return "ADR(" + b.declare("union mix %s = {0};", "s") + ")"
	case "bits", "pair":
		return b.declare("struct "+name+" %s = {0};", "s")
	case "flex":
		return b.declarePointer("struct flex", "0")
	case "node":
		return b.declarePointer("struct vec", "0")
	case "head":
		return b.sharedGlobal("struct vec *%s = 0;")
	case "shared":
		return b.sharedGlobal("int *%s = 0;")
	case "catch":
		return b.sharedGlobal("jmp_buf %s;")
	case "note":
		return "OBJ(" + b.sharedGlobal("char %s[12] = {0};") + ")"
	case "slots":
		return "OBJ(" + b.sharedGlobal("int *%s[3] = {0};") + ")"
	case "fn", "fn2":
		return b.generator.name("f") + "@"
	case "label", "label2":
		return b.generator.name("L")
	}
	panic("an idiom uses the unknown placeholder $" + name)
}
