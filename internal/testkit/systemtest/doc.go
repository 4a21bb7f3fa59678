// Package systemtest tests the built program as separate processes, beside a
// Neo4j that no other package uses: faults, limits, load and the stored format.
// main_test.go starts the processes, and each other file has one topic.
package systemtest
