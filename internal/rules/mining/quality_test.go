package mining_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/rules/mining"
	"collider/internal/rules/mining/miningtest"
	"collider/internal/study/shop"
	"collider/internal/testkit/dataset/public"
)

func namesOf(result *mining.Result) (names []string) {
	for _, found := range result.Rules {
		names = append(names, found.Rule.Name)
	}
	return names
}

// atMostOne words a rule that gives a node at most one edge of a type, as
// "Post HAS_CREATOR one Person" or "one Forum CONTAINER_OF Post". It is "" for any other.
func atMostOne(r rules.Rule) string {
	source := r.Source
	if len(source.Edges) != 2 || len(source.Where) > 0 || !r.Target.Where[0].Left.IsVariable() {
		return ""
	}
	a, b := source.Edges[0], source.Edges[1]
	from, to := source.Nodes[a.From].Labels[0], source.Nodes[a.To].Labels[0]
	if a.From == b.From {
		return from + " " + a.Type + " one " + to
	}
	return "one " + from + " " + a.Type + " " + to
}

// The expected rules are from the schema of LDBC's Social Network Benchmark.
func TestDefaultRulesOfLDBC(t *testing.T) {
	toOne := []string{
		"Post HAS_CREATOR one Person", "Comment HAS_CREATOR one Person", "Forum HAS_MODERATOR one Person", "one Forum CONTAINER_OF Post",
		"Comment REPLY_OF one Post", "Comment REPLY_OF one Comment", "Tag HAS_TYPE one TagClass", "TagClass IS_SUBCLASS_OF one TagClass",
		"Person IS_LOCATED_IN one Place", "Post IS_LOCATED_IN one Place", "Comment IS_LOCATED_IN one Place",
		"Organisation IS_LOCATED_IN one Place", "Place IS_PART_OF one Place",
	}
	manyToMany := []string{"KNOWS", "LIKES", "HAS_TAG", "HAS_MEMBER", "HAS_INTEREST", "WORK_AT"}
	aboutValues := []string{
		"FOR (tag1:Tag), (tag2:Tag) WHERE tag1.url = tag2.url REQUIRE tag1 = tag2;",
		"FOR (tag_class1:TagClass), (tag_class2:TagClass) WHERE tag_class1.url = tag_class2.url REQUIRE tag_class1 = tag_class2;",
		"FOR (person1:Person), (person2:Person) WHERE person1.email = person2.email REQUIRE person1 = person2;",
		"FOR (comment1:Comment), (comment2:Comment) WHERE comment1.content = comment2.content REQUIRE comment1.length = comment2.length;",
	}
	// The schema makes none of these a key, or a function of another property.
	unruled := []string{".firstName", ".lastName", ".gender", ".birthday", ".creationDate"}

	var got []string
	for _, r := range miningtest.Rules(miningtest.Discover(t, miningtest.Load(t, public.LDBC(t).Send), miningtest.Options())) {
		text := oneLine(r)
		got = append(got, text, atMostOne(r))
		if slices.ContainsFunc(slices.Concat(manyToMany, unruled), func(name string) bool { return strings.Contains(text, name) }) {
			t.Errorf("the schema has no such rule: %s", text)
		}
	}
	for _, want := range slices.Concat(toOne, aboutValues) {
		if !slices.Contains(got, want) {
			t.Errorf("missing: %s", want)
		}
	}
}

// noise has skewed values, scattered times and hubs, and nothing that depends on anything.
func noise(seed uint64) *graph.Graph {
	const nodes = 300
	random, g := rand.New(rand.NewPCG(seed, 3)), &graph.Graph{}
	skewed := func(n int) int { return random.IntN(1 + random.IntN(n)) }
	for i := range nodes {
		g.Nodes = append(g.Nodes, graph.Node{ID: fmt.Sprint(i), Labels: []string{[]string{"A", "B", "C"}[i%3]}, Properties: graph.Properties{
			"id": int64(i), "flag": skewed(2) == 0, "size": int64(skewed(6)), "town": fmt.Sprint("t", skewed(40)),
			"created": random.Int64N(1e12), "score": random.Float64(),
		}})
	}
	for range 4 * nodes {
		g.Edges = append(g.Edges, graph.Edge{From: int32(random.IntN(nodes)), To: int32(skewed(nodes)), Type: "T"})
	}
	return g
}

func TestNoiseHasNoRules(t *testing.T) {
	for seed, minConfidence := range []float64{1, 1, 0.95} {
		g := miningtest.Load(t, noise(uint64(seed)).Send)
		result := miningtest.Discover(t, g, miningtest.Options(func(o *mining.Options) { o.MinConfidence = minConfidence }))
		if len(result.Rules) > 0 || result.Accidents < 1000 {
			t.Errorf("seed %d: %d accidents, and the rules %v", seed, result.Accidents, result.Rules)
		}
	}
}

func TestWhichUniqueColumnsAreKeys(t *testing.T) {
	random, g := rand.New(rand.NewPCG(1, 1)), &graph.Graph{}
	for i := range int64(100) {
		g.Nodes = append(g.Nodes, graph.Node{ID: fmt.Sprint("Row:", 5000+i), Labels: []string{"Row"}, Properties: graph.Properties{
			"code": fmt.Sprint("c", i), "number": 1000 + 10*i, "shelf": i / 10, "slot": i % 10,
			"id": 5000 + i, "millis": random.Int64N(1e12), "weight": random.Float64(),
			"note": fmt.Sprint("this is a sentence about the row with the number ", i),
			"ip":   fmt.Sprintf("%d.%d.0.1", random.IntN(200), i),
		}})
	}
	got := namesOf(miningtest.Discover(t, miningtest.Load(t, g.Send), miningtest.Options()))
	if want := []string{"row_code_key", "row_number_key", "row_shelf_slot_key"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestConditionsOnAFewHubsAreNoAccidents(t *testing.T) {
	random, g := rand.New(rand.NewPCG(1, 1)), &graph.Graph{}
	for _, name := range []string{"EA", "GL", "NK"} {
		g.Nodes = append(g.Nodes, graph.Node{
			ID: "maker of " + name + " games", Labels: []string{"Company"}, Properties: graph.Properties{"name": name},
		})
	}
	for i := range int32(300) {
		maker, genre, age, price := random.Int32N(3), random.Int64N(4), random.Int64N(3), random.Int64N(4)
		if genre == 0 {
			maker = 0
		} else if maker == 1 && age == 2 {
			price = 3
		}
		g.Nodes = append(g.Nodes, graph.Node{ID: fmt.Sprint("game", i), Labels: []string{"Game"}, Properties: graph.Properties{
			"genre": fmt.Sprint("genre ", genre), "age": fmt.Sprint("age ", age), "price": price,
		}})
		g.Edges = append(g.Edges, graph.Edge{From: maker, To: i + 3, Type: "MAKES"})
	}
	got := namesOf(miningtest.Discover(t, miningtest.Load(t, g.Send), miningtest.Options()))
	if want := []string{"one_company_makes_game", "company_name_by_game_genre", "game_price_by_company_name_age"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// fuse is a context that is cancelled once a number of others have been derived from it or have looked at it.
type fuse struct {
	context.Context
	left   atomic.Int64
	cancel context.CancelFunc
}

func (f *fuse) Value(key any) any {
	if f.left.Add(-1) == 0 {
		f.cancel()
	}
	return f.Context.Value(key)
}

func TestCancellingAtAnyPointGivesNoResult(t *testing.T) {
	g := miningtest.Load(t, shop.New(1, 0, 1).Send)
	options := miningtest.Options(func(o *mining.Options) { o.Resolution = new(0.001) })
	for looks := int64(1); ; looks += 7 {
		ctx, cancel := context.WithCancel(t.Context())
		f := &fuse{Context: ctx, cancel: cancel}
		f.left.Store(looks)
		_, err := mining.Discover(f, g, options, limits)
		cancel()
		// The last few looks report the end of the work.
		if f.left.Load() > -2 && err == nil && looks > 100 {
			return
		}
		if !errors.Is(err, context.Canceled) {
			t.Fatalf("cancelled at look %d, got %v", looks, err)
		}
	}
}
