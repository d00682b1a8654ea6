package report

import (
	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/judge/verdict"
)

func restsOf(verdict.Access) []contract.Slot { return nil }
