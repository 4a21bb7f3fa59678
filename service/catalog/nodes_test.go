package catalog_test

import (
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"

	"collider/api/apitest"
	"collider/internal/base/settings"
	"collider/internal/graph"
	"collider/service/catalog"
)

func TestNodesAreThoseOfTheExportWhateverTheCacheHolds(t *testing.T) {
	for _, size := range []settings.Bytes{0, 50 << 10, 1 << 30} {
		s := apitest.Start(t, func(c *apitest.Config) { c.Services.Catalog.CacheSize = size })
		name, random := s.Import(fan(300)), rand.New(rand.NewPCG(1, 1))
		all := s.Export(name).Nodes
		for _, count := range []int{1, 5, 5, 40, 100, 101, 5} {
			numbers, want := []int32{int32(len(all) - 1)}, []graph.Node{all[len(all)-1]}
			for range count - 1 {
				number := random.IntN(len(all))
				numbers, want = append(numbers, int32(number)), append(want, all[number])
			}
			got, err := catalog.Read(t.Context(), s.Services.Catalog, name, func(view *catalog.View) ([]graph.Node, error) {
				return view.Nodes(t.Context(), numbers)
			})
			if diff := cmp.Diff(want, got); diff != "" || err != nil {
				t.Fatalf("a cache of %v, %d nodes: %v\n%s", size, count, err, diff)
			}
		}
	}
}
