package graph

import (
	"math"
	"strconv"
	"strings"
)

// The label and edge types of a causal graph.
const (
	Variable = "Variable"
	Causes   = "CAUSES"
	// SharesCause is a <-> b: a hidden common cause. It is stored once, in
	// either direction, and is no part of any cycle.
	SharesCause = "SHARES_CAUSE"
	// Adjacent is a -- b, MayCause a o-> b, and Undetermined a o-o b, in any Class but DAG.
	Adjacent     = "ADJACENT"
	MayCause     = "MAY_CAUSE"
	Undetermined = "UNDETERMINED"
)

// The properties of a causal node. Name repeats its id, Position is the text
// "x,y", and each role is the boolean true where the node has it.
const (
	Name     = "name"
	Position = "pos"

	Exposure = "exposure"
	Outcome  = "outcome"
	Adjusted = "adjusted"
	Latent   = "latent"
	Selected = "selected"
)

// Roles lists the role properties.
var Roles = []string{Exposure, Outcome, Adjusted, Latent, Selected}

// Coordinates reads the value of the property Position. It reports false unless that
// is two finite numbers.
func Coordinates(position any) (x, y float64, ok bool) {
	text, _ := position.(string)
	first, second, _ := strings.Cut(text, ",")
	x, errX := strconv.ParseFloat(first, 64)
	y, errY := strconv.ParseFloat(second, 64)
	return x, y, errX == nil && errY == nil && !math.IsNaN(x+y) && !math.IsInf(x+y, 0)
}
