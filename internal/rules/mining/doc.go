// Package mining is rule discovery: it finds the frequent patterns of a property
// graph and the rules that the graph obeys, after Liu et al., "An Efficient Approach
// for Discovering Graph Entity Dependencies (GEDs)". All results depend on the graph
// and the options alone, however many cores do the work.
//
// Start at Discover, in discover.go. Its steps are:
//
//  1. Number the graph's names and values (graph.go), index its edges (index.go), and
//     lay each label's properties out in columns (column.go).
//  2. Find the frequent patterns (frequent.go), and list the literals that can be
//     written on each (literal.go).
//  3. Match each pattern (search.go), and group the matches by the literals that they
//     meet. Those groups are the pattern's evidence (evidence.go).
//  4. Try sets of premises against each conclusion (lattice.go). Rules on two nodes of
//     one label (pairs.go) and required edges (required.go) have quicker ways.
//  5. Drop what chance explains (accident.go), what other rules imply (cover.go), and
//     special cases (specialcase.go). Print the rest in the rule language (print.go).
package mining
