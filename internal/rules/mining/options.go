package mining

// Limits bound the work of one request.
type Limits struct {
	MaxPatternEdges int   `name:"max-mined-edges" default:"6" help:"Largest max_edges that a request for patterns or rules may give."`
	MaxPatterns     int   `name:"max-mined-patterns" default:"5000" help:"Most frequent patterns in one request."`
	MaxSearchSteps  int64 `name:"max-mining-steps" default:"1000000000" help:"Most steps in the search for frequent patterns."`
	MaxWholeEdges   int   `name:"max-unpartitioned-edges" default:"10000000" help:"Most edges in a graph that is mined whole by default; a larger one is split into communities."`
	MaxMatches      int64 `name:"max-pattern-matches" default:"20000000" help:"Most matches of one pattern; discovery skips a pattern with more."`
	MaxTotalMatches int64 `name:"max-discovery-matches" default:"400000000" help:"Most matches of all patterns together; discovery skips the largest patterns to stay within it."`
	MaxEvidence     int   `name:"max-pattern-evidence" default:"500000" help:"Most matches of one pattern that differ in the literals they meet."`
	MaxLiterals     int   `name:"max-pattern-literals" default:"1000" help:"Most literals on one pattern."`
	MaxPremiseSets  int   `name:"max-premise-sets" default:"200000" help:"Most sets of premises of one size that are tried on one pattern."`
	MaxProperties   int   `name:"max-mined-properties" default:"50" help:"Most properties of one label that discovery uses; it takes the commonest."`
	MaxCandidates   int   `name:"max-candidate-rules" default:"50000" help:"Most rules that discovery reduces to a cover."`
}

// Kind is a class of rules.
type Kind string

// The kinds of rules.
const (
	// GED is equalities, over homomorphic matches.
	GED Kind = "ged"
	// GFD is equalities of values, over matches that bind no node twice.
	GFD Kind = "gfd"
	// Key concludes that two variables are one node. All others are distinct.
	Key Kind = "key"
	// GGD requires an edge.
	GGD Kind = "ggd"
)

// PatternOptions say which patterns are frequent.
type PatternOptions struct {
	// MinSupport is the least minimum-image support. Zero means 2, raised until
	// the patterns are within MaxPatterns.
	MinSupport int
	MaxEdges   int
	// Resolution is γ of the communities; zero means none. Nil lets the size of
	// the graph decide.
	Resolution *float64
	Seed       uint64
	// MaximalOnly drops each pattern that is part of another.
	MaximalOnly bool
	// Labels and EdgeTypes narrow the graph. Empty means all.
	Labels, EdgeTypes []string
}

// Options say which rules to look for.
type Options struct {
	PatternOptions
	Kind          Kind
	MaxPremises   int
	MinMatches    int64
	MinConfidence float64
	TopValues     int
	// Alpha is the weight of coverage in a rank, against that of brevity.
	Alpha float64
	// Properties narrows the literals. Empty means all.
	Properties []string
	// Exhaustive keeps accidents and special cases.
	Exhaustive bool
}

// accepts reports whether a rule with these counts is true enough to report.
func (o Options) accepts(support, exceptions int64) bool {
	return support >= o.MinMatches && (exceptions == 0 || o.MinConfidence < 1 && confidence(support, exceptions) >= o.MinConfidence)
}

func confidence(support, exceptions int64) float64 {
	return float64(support) / float64(max(support+exceptions, 1))
}
