package sym

// A polynomial is a sum under construction. It allocates only for its result.
type polynomial struct {
	terms [2 * maxTerms]Term // sorted; a coefficient may have become 0
	n     int
	c     Int // infinite once the sum cannot be represented
}

// add adds coef*times of a product, for which 0 stands for 1.
func (p *polynomial) add(of Product, coef, times int64) {
	if of == 0 {
		p.c = p.c.Add(I(coef).Times(times))
		return
	}
	i := p.n
	for i > 0 && p.terms[i-1].Of >= of {
		i--
	}
	if i == p.n || p.terms[i].Of != of {
		if p.n == len(p.terms) {
			p.c = PosInf
			return
		}
		for k := p.n; k > i; k-- {
			p.terms[k] = p.terms[k-1]
		}
		p.terms[i] = Term{Of: of}
		p.n++
	}
	var fits bool
	if p.terms[i].Coef, fits = mulAdd(1, p.terms[i].Coef, coef, times); !fits {
		p.c = PosInf
	}
}

// addProduct adds t*e.
func (p *polynomial) addProduct(t Term, e Expr) {
	if n, fits := e.Const.Int64(); t.Of == 0 && e.Valid() {
		p.c = p.c.Add(e.Const.Times(t.Coef))
	} else if !fits {
		p.c = PosInf
	} else if n != 0 {
		p.add(t.Of, t.Coef, n)
	}
	for _, s := range e.Terms {
		if of, few := s.Of.times(t.Of); few {
			p.add(of, s.Coef, t.Coef)
		} else {
			p.c = PosInf
		}
	}
}

func (p *polynomial) expr() Expr {
	e := p.view()
	if len(e.Terms) == 0 {
		return Expr{Const: e.Const}
	}
	terms := make([]Term, len(e.Terms))
	copy(terms, e.Terms)
	return Expr{terms, e.Const}
}

// view returns the sum in p's own memory.
func (p *polynomial) view() Expr {
	n := 0
	for _, t := range p.terms[:p.n] {
		if p.terms[n] = t; t.Coef != 0 {
			n++
		}
	}
	if n > maxTerms || !p.c.Finite() {
		return Invalid
	}
	return Expr{p.terms[:n], p.c}
}

// Mul returns e * f.
func (e Expr) Mul(f Expr) Expr {
	n, fits := f.Const.Int64()
	switch {
	case !e.Valid() || !f.Valid() || !fits && len(e.Terms) > 0:
		return Invalid
	case fits && len(f.Terms) == 0:
		return e.Times(n)
	}
	var product polynomial
	if fits {
		product.addProduct(Term{0, n}, e)
	} else {
		product.c = e.Const.Mul(f.Const)
	}
	for _, t := range f.Terms {
		product.addProduct(t, e)
	}
	return product.expr()
}

// Map returns e with each atom replaced by its image.
func (e Expr) Map(image func(Atom) Expr) Expr {
	if a := e.Atom(); a != 0 {
		return image(a)
	}
	sum := polynomial{c: e.Const}
	for _, t := range e.Terms {
		f := t.Of.Factors()
		product := image(f[0])
		for _, a := range f[1:] {
			if a != 0 {
				product = product.Mul(image(a))
			}
		}
		sum.addProduct(Term{0, t.Coef}, product)
	}
	return sum.expr()
}

// Replace returns e with a replaced by f.
func (e Expr) Replace(a Atom, f Expr) Expr {
	if !e.Has(a) {
		return e
	}
	sum := polynomial{c: e.Const}
	for _, t := range e.Terms {
		rest, has := t.Of.over(a)
		if !has {
			sum.add(t.Of, t.Coef, 1)
			continue
		}
		power := f
		for rest, has = rest.over(a); has; rest, has = rest.over(a) {
			power = power.Mul(f)
		}
		sum.addProduct(Term{rest, t.Coef}, power)
	}
	return sum.expr()
}
