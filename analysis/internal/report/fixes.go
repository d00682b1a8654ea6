package report

import "fencepost/analysis/internal/diag"

func (f finding) fixes(code string) []diag.Fix { return []diag.Fix{} }
