// Package systemtest tests the built program as separate processes, beside a
// Neo4j that no other package uses: faults, limits, load and the stored format.
package systemtest
