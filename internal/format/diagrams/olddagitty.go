package diagrams

import (
	"net/url"
	"regexp"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// dagitty's old form has a line for each node, with its status and position. After an empty line
// come a node and its children on each line, or else the rows of a matrix:
//
//	water E @0.1,0.5
//	soil%20type U
//
//	soil%20type water
//
// Two opposite arrows are one <->.

var (
	oldNode = regexp.MustCompile(`^(\S.*?)(?:\s+([EOAU]*\d*[EOAU]*))?(?:\s+@([-+\d.eE]+,[-+\d.eE]+))?$`)
	// oldStart matches a first node with a position, or a block of nodes in which one has a status.
	oldStart = regexp.MustCompile(`^\s*(?:[^\n>{\[,;]+ [EOAU1]+[ \t]+@[-\d.]+,[-\d.]|` +
		`(?:[^\s,;]+[ \t]*\n[ \t]*)*(?:[^\n>{\[,;<]+ [EOAU1]+(?: @\S+)?[ \t]*\n[ \t]*)+(?:[^\s,;]+(?: [EOAU1]+)?(?: @\S+)?[ \t]*\n[ ` +
		`\t]*)*\n\s*\S)`)
	oldMatrixRow = regexp.MustCompile(`^[01](\s+[01])+$`)
	anyArrow     = regexp.MustCompile(`->|<-|[{\[]`)
)

var roleOfStatus = map[rune]string{'E': graph.Exposure, 'O': graph.Outcome, 'A': graph.Adjusted, 'U': graph.Latent}

// LooksLikeOldDagitty reports whether a text begins with the nodes of dagitty's old form.
func LooksLikeOldDagitty(start string) bool {
	first, _, _ := strings.Cut(strings.TrimSpace(start), "\n")
	return oldStart.MatchString(start) && !anyArrow.MatchString(start) && !oldMatrixRow.MatchString(strings.TrimSpace(first))
}

type oldDagittyReader struct {
	*pendingGraph
	afterGap, inEdges bool
	matrixRows        int32
	// arrows has the place of each arrow among the edges.
	arrows map[graph.Arc]int
}

func parseOldDagitty(l *codec.Loader) *pendingGraph {
	r := &oldDagittyReader{pendingGraph: &pendingGraph{Loader: l}, arrows: map[graph.Arc]int{}}
	l.EachLine(r.readLine)
	if r.matrixRows > 0 && int(r.matrixRows) < len(r.nodes) {
		l.Fail("the matrix is not square: it has %d rows for %d nodes", r.matrixRows, len(r.nodes))
	}
	return r.pendingGraph
}

func (r *oldDagittyReader) readLine(line string) {
	if line == "" {
		r.afterGap = len(r.nodes) > 0
		return
	}
	words := strings.Fields(line)
	for i, word := range words {
		words[i] = unescapeURL(word)
	}
	// The empty line may have been lost or doubled on the way, so it does not decide alone.
	match := oldNode.FindStringSubmatch(line)
	first, _ := takeKnownName(r.Loader, words)
	_, startsWithNode := r.Lookup(first)
	hasStatus := match[2] != "" || len(words) == 1
	isMatrixRow := r.afterGap && len(words) == len(r.nodes) && oldMatrixRow.MatchString(line)
	declaresNode := hasStatus && first != unescapeURL(match[1]) && !r.afterGap
	r.inEdges = r.inEdges || isMatrixRow || startsWithNode && !declaresNode || r.afterGap && !hasStatus
	switch {
	case !r.inEdges:
		r.readNode(unescapeURL(match[1]), match[2], match[3])
		r.afterGap = false
	case r.matrixRows > 0 || isMatrixRow && !startsWithNode:
		r.readMatrixRow(line, words)
	default:
		r.readChildren(words)
	}
}

func unescapeURL(text string) string {
	if plain, err := url.PathUnescape(text); err == nil && codec.IsText(plain) {
		return plain
	}
	return text
}

func (r *oldDagittyReader) readNode(name, status, position string) {
	node := r.node(name, nil)
	for _, letter := range status {
		if role := roleOfStatus[letter]; role != "" {
			r.set(node, role, true)
		}
	}
	if position != "" {
		r.set(node, graph.Position, position)
	}
}

func (r *oldDagittyReader) readMatrixRow(line string, cells []string) {
	if int(r.matrixRows) == len(r.nodes) || len(cells) != len(r.nodes) || !oldMatrixRow.MatchString(line) {
		r.Fail("the matrix needs a row of 0 and 1 for each of the %d nodes, with as many cells", len(r.nodes))
	}
	for child := 0; child < len(cells) && r.Err == nil; child++ {
		if cells[child] == "1" {
			r.addArrow(r.matrixRows, int32(child))
		}
	}
	r.matrixRows++
}

func (r *oldDagittyReader) readChildren(words []string) {
	name, words := takeKnownName(r.Loader, words)
	parent := r.Find(name)
	for len(words) > 0 && r.Err == nil {
		name, words = takeKnownName(r.Loader, words)
		edge := r.addArrow(parent, r.Find(name))
		if len(words) > 0 && strings.HasPrefix(words[0], "@") {
			edge.Properties, words = graph.Properties{graph.Position: words[0][1:]}, words[1:]
		}
	}
}

func (r *oldDagittyReader) addArrow(from, to int32) *graph.Edge {
	if place, found := r.arrows[graph.Arc{From: to, To: from}]; found && from != to {
		r.edges[place].Type = graph.SharesCause
		return &r.edges[place]
	}
	if _, found := r.arrows[graph.Arc{From: from, To: to}]; !found {
		r.arrows[graph.Arc{From: from, To: to}] = len(r.edges)
	}
	r.connect(from, graph.Arrow, to, nil)
	return &r.edges[r.arrows[graph.Arc{From: from, To: to}]]
}
