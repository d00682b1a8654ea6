package verdict

import "fencepost/analysis/internal/evidence"

type (
	Storage  = evidence.Storage
	Object   = evidence.Object
	Place    = evidence.Place
	StepKind = evidence.StepKind
	Step     = evidence.Step
)

const (
	Unseen         = evidence.Unseen
	Local          = evidence.Local
	Static         = evidence.Static
	Literal        = evidence.Literal
	Heap           = evidence.Heap
	Member         = evidence.Member
	Row            = evidence.Row
	LastIteration  = evidence.LastIteration
	LoopExit       = evidence.LoopExit
	FirstIteration = evidence.FirstIteration
	GuardEdge      = evidence.GuardEdge
	Branch         = evidence.Branch
	Input          = evidence.Input
	Wraps          = evidence.Wraps
	Freed          = evidence.Freed
	Calls          = evidence.Calls
	Accessed       = evidence.Accessed
	Guarded        = evidence.Guarded
)
