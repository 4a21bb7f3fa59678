// Package dsep is the released name of package causal, kept for the programs
// that import it. Each name here stands for the same name there.
//
// Deprecated: Use collider/service/causal.
package dsep

import (
	"collider/service/catalog"
	"collider/service/causal"
	"collider/service/runs"
)

// The types of package causal.
type (
	Adjustment     = causal.Adjustment
	Answer         = causal.Answer
	Baseline       = causal.Baseline
	Batch          = causal.Batch
	Choice         = causal.Choice
	CollisionGraph = causal.CollisionGraph
	Copy           = causal.Copy
	Engine         = causal.Engine
	Experiment     = causal.Experiment
	Explanation    = causal.Explanation
	Independencies = causal.Independencies
	Independency   = causal.Independency
	Instrument     = causal.Instrument
	Instruments    = causal.Instruments
	Limits         = causal.Limits
	OpenCollider   = causal.OpenCollider
	OpenPath       = causal.OpenPath
	Question       = causal.Question
	Request        = causal.Request
	Separation     = causal.Separation
	Service        = causal.Service
	Sets           = causal.Sets
	Study          = causal.Study
	Trial          = causal.Trial
	Validity       = causal.Validity
)

// The engines and the baselines.
const (
	Cypher          = causal.Cypher
	Memory          = causal.Memory
	InPlace         = causal.InPlace
	PathEnumeration = causal.PathEnumeration
)

// New calls [causal.New].
func New(graphs *catalog.Catalog, records *runs.Service, limits Limits) *Service {
	return causal.New(graphs, records, limits)
}
