// Package examples holds the small graphs and rules that the manual, the demo
// and the workbench use. List pairs each graph with a question about it.
package examples

import "embed"

// Files has every file of this folder.
//
//go:embed *
var Files embed.FS
