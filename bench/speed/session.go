package main

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"fencepost/analysis"
	"fencepost/bench/internal/corpus"
)

// hoversPerSave are sent while a save is analysed, and as many again after it.
const hoversPerSave = 3

// session edits one function after another in a server, and hovers over accesses in them.
func (b *bench) session(ctx context.Context, s *subject, t *table) error {
	listed, err := b.runCheck(ctx, "--accesses", "--cache-dir", s.cache, s.path)
	if err != nil {
		return err
	}
	sites := editSites(s.text, s.path, listed.report.Accesses)
	if len(sites) == 0 {
		return fmt.Errorf("%s has no function with an access", s.path)
	}
	c, err := b.startServer(ctx, s)
	if err != nil {
		return err
	}
	defer c.stop()

	var saves, floors, idle, busy []time.Duration
	var halfway memory
	for n := range b.saves + 1 {
		site, next := sites[n*7919%len(sites)], sites[(n+1)*7919%len(sites)] // a prime spreads them over the file
		// The edit plants an overrun with a name of its own, which shows that the diagnostics are this save's.
		name := fmt.Sprintf("planted_%d_", n)
		text := slices.Concat(s.text[:site.body], fmt.Appendf(nil, " char %s[4]; %[1]s[4] = 0;", name), s.text[site.body:])
		if err := os.WriteFile(s.path, text, 0o600); err != nil {
			return err
		}
		start := time.Now()
		if err := c.save(ctx, text); err != nil {
			return err
		}
		if n > 0 {
			if busy, err = c.hovers(ctx, busy, next); err != nil {
				return err
			}
		}
		published, err := c.await(ctx, name)
		if err != nil {
			return err
		}
		if n == 0 { // opening is no save
			continue
		}
		saves = append(saves, published.Sub(start))
		if idle, err = c.hovers(ctx, idle, site); err != nil {
			return err
		}
		if n == b.saves/2 {
			halfway = peakMemory(c.process)
		}
		if n%max(b.saves/b.runs, 1) == 0 {
			floor, err := b.floor(ctx, s.path)
			if floors = append(floors, floor); err != nil {
				return err
			}
		}
	}
	floor := median(floors)
	t.set("save to diagnostics, one function edited: median", "1.3 ×", "%s", ratio(median(saves), floor))
	t.set("the same: 9 saves in 10", "", "%s", ratio(quantile(saves, 0.9), floor))
	spread := func(times []time.Duration) string {
		return strings.Join([]string{milliseconds(median(times)), milliseconds(quantile(times, 0.95)), milliseconds(slices.Max(times))}, " / ")
	}
	t.set("hover: median / 95 in 100 / slowest", "10 ms", "%s", spread(idle))
	t.set("hover during an analysis", "10 ms", "%s", spread(busy))
	t.set(fmt.Sprintf("the server's peak memory after %d / %d saves", b.saves/2, b.saves), "600 MB, flat", "%s / %s", halfway, peakMemory(c.process))
	return nil
}

// editSite is a function that can be edited and hovered over.
type editSite struct {
	body     int // the offset after its opening brace
	accesses []analysis.Access
}

// editSites returns the functions of a file that have accesses, if they are written out in it.
func editSites(text []byte, path string, accesses []analysis.Access) (sites []editSite) {
	byFunction := map[string][]analysis.Access{}
	for _, a := range accesses {
		if a.File == path {
			byFunction[a.Function] = append(byFunction[a.Function], a)
		}
	}
	code := corpus.Code(text)
	for _, m := range definitionHead.FindAllStringSubmatchIndex(code, -1) {
		own := byFunction[code[m[2]:m[3]]]
		if len(own) == 0 {
			continue
		}
		parameters := corpus.Closer(code, m[1]-1) + 1
		brace := len(code) - len(strings.TrimLeft(code[parameters:], " \t\r\n"))
		// Of several definitions under #if, the one that was compiled holds the accesses.
		if strings.HasPrefix(code[brace:], "{") && corpus.Line(code, brace) < own[0].Line && own[0].Line <= corpus.Line(code, corpus.Closer(code, brace)) {
			sites = append(sites, editSite{brace + 1, own})
		}
	}
	return sites
}

var definitionHead = regexp.MustCompile(`(?m)^(?:\w[^\n(]*?\W)??(\w+)[ \t]*\(`)

// hovers adds the times of a few hovers in a function.
func (c *client) hovers(ctx context.Context, times []time.Duration, site editSite) ([]time.Duration, error) {
	for i := range hoversPerSave {
		a, start := site.accesses[i*len(site.accesses)/hoversPerSave], time.Now()
		if err := c.hover(ctx, a.Line, a.Column); err != nil {
			return nil, err
		}
		times = append(times, time.Since(start))
	}
	return times, nil
}
