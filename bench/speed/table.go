package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"
)

// table is filled a column at a time. Its first two columns say what is measured, and the target.
type table struct {
	header []string
	rows   [][]string
}

func newTable(what string) *table { return &table{header: []string{what, "target"}} }

func (t *table) addColumn(name string) { t.header = append(t.header, name) }

// set fills a cell of the last column.
func (t *table) set(what, target, format string, args ...any) {
	i := slices.IndexFunc(t.rows, func(row []string) bool { return row[0] == what })
	if i < 0 {
		i, t.rows = len(t.rows), append(t.rows, []string{what, target})
	}
	t.rows[i] = append(padded(t.rows[i], len(t.header)-1), fmt.Sprintf(format, args...))
}

func padded(row []string, n int) []string { return append(row, make([]string, n-len(row))...) }

func (t *table) String() string {
	var b strings.Builder
	for _, row := range slices.Concat([][]string{t.header, slices.Repeat([]string{"---"}, len(t.header))}, t.rows) {
		fmt.Fprintf(&b, "| %s |\n", strings.Join(padded(row, len(t.header)), " | "))
	}
	return b.String()
}

// quantile returns the value that a share of the values do not exceed.
func quantile[T cmp.Ordered](values []T, share float64) T {
	return slices.Sorted(slices.Values(values))[int(share*float64(len(values)-1)+0.5)]
}

func median[T cmp.Ordered](values []T) T { return quantile(values, 0.5) }

func ratio[T time.Duration | memory](a, b T) string {
	if a == 0 || b == 0 {
		return "not measured"
	}
	return fmt.Sprintf("%.2f ×", float64(a)/float64(b))
}

func seconds(d time.Duration) string { return fmt.Sprintf("%.2f s", d.Seconds()) }

func milliseconds(d time.Duration) string { return fmt.Sprintf("%.1f ms", d.Seconds()*1000) }
