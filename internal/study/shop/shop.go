// Package shop generates a retailer's graph that obeys known rules, except for
// errors at known nodes. The experiments and tests of discovery run on it. Start at New.
package shop

import (
	"fmt"
	"math/rand/v2"

	"collider/internal/graph"
)

// Rules are what the graph obeys without errors, in the form that discovery gives them.
const Rules = `
FOR (customer1:Customer), (customer2:Customer) WHERE customer1.email = customer2.email REQUIRE customer1 = customer2;
FOR (customer1:Customer), (customer2:Customer) WHERE customer1.zip = customer2.zip REQUIRE customer1.district = customer2.district;
FOR (product:Product) WHERE product.kind = "download" REQUIRE product.grams = 0;
FOR (customer:Customer)-[:LIVES_IN]->(city:City) REQUIRE customer.country = city.country;
FOR (customer:Customer)-[:PLACED]->(order:Order) REQUIRE customer.currency = order.currency;
FOR (order:Order)-[:SENT_FROM]->(depot:Depot)-[:LIES_IN]->(city:City) REQUIRE order.customs = city.customs;
FOR (customer1:Customer)-[:PLACED]->(order:Order)<-[:PLACED]-(customer2:Customer) REQUIRE customer1 = customer2;
FOR (product1:Product)<-[:MAKES]-(brand:Brand)-[:MAKES]->(product2:Product)
  WHERE product1.model = product2.model REQUIRE product1 = product2;
`

// NodesPerRegion is the size of the part of the graph around one city. Few edges leave it.
const NodesPerRegion = 1 + depots + brands*(1+models) + customers*(1+orders)

const (
	depots    = 2  // in a region
	brands    = 3  // in a region
	models    = 12 // of a brand
	customers = 52 // in a region
	orders    = 3  // of a customer

	zipsPerCity = 6
	// crossRegionShare is the share of purchases and referrals that cross regions.
	crossRegionShare = 0.1
)

// Shop is a generated graph.
type Shop struct {
	graph.Graph
	// Wrong has the ids of the nodes with a wrong value.
	Wrong map[string]bool

	random *rand.Rand
	// These list the nodes of each region.
	products, customers, orders [][]int32
}

// New generates a graph of some regions. Each node whose values a rule constrains gets
// a wrong value with the probability errorRate. All else depends on the seed alone.
func New(regions int, errorRate float64, seed uint64) *Shop {
	s := &Shop{Wrong: map[string]bool{}, random: rand.New(rand.NewPCG(seed, 0))}
	for region := range regions {
		s.addRegion(region)
	}
	for region := range regions {
		for _, order := range s.orders[region] {
			for range 1 + s.random.IntN(3) {
				s.link(order, "CONTAINS", s.pickNear(s.products, region))
			}
		}
		for _, customer := range s.customers[region] {
			if friend := s.pickNear(s.customers, region); friend != customer && s.random.IntN(3) == 0 {
				s.link(customer, "REFERRED", friend)
			}
		}
	}
	s.injectErrors(errorRate)
	return s
}

func (s *Shop) addRegion(region int) {
	country := fmt.Sprint("country ", region%7)
	customs := fmt.Sprint("office ", region%5)
	city := s.add("City", graph.Properties{"name": fmt.Sprint("city ", region), "country": country, "customs": customs})
	var regionDepots, products, people, placed []int32
	for range depots {
		depot := s.add("Depot", graph.Properties{"docks": int64(1 + s.random.IntN(8))})
		s.link(depot, "LIES_IN", city)
		regionDepots = append(regionDepots, depot)
	}
	for range brands {
		brand := s.add("Brand", graph.Properties{"founded": int64(1950 + s.random.IntN(70))})
		for _, model := range s.random.Perm(2 * models)[:models] {
			kind, grams := s.oneOf("download", "book", "tool", "toy"), int64(0)
			if kind != "download" {
				grams = int64(100 + s.random.IntN(3000))
			}
			products = append(products, s.add("Product", graph.Properties{"model": fmt.Sprint("model ", model), "kind": kind, "grams": grams}))
			s.link(brand, "MAKES", products[len(products)-1])
		}
	}
	for range customers {
		zip := region*zipsPerCity + s.random.IntN(zipsPerCity)
		currency := s.oneOf("EUR", "GBP", "JPY", "USD")
		customer := s.add("Customer", graph.Properties{
			"email": fmt.Sprintf("c%d@example.org", len(s.Nodes)), "zip": fmt.Sprintf("%05d", zip), "district": fmt.Sprint("district ", zip%11),
			"country": country, "currency": currency, "tier": s.oneOf("basic", "plus", "gold"),
		})
		s.link(customer, "LIVES_IN", city)
		people = append(people, customer)
		for range orders {
			order := s.add("Order", graph.Properties{"currency": currency, "customs": customs, "status": s.oneOf("open", "paid", "sent")})
			s.link(customer, "PLACED", order)
			s.link(order, "SENT_FROM", regionDepots[s.random.IntN(depots)])
			placed = append(placed, order)
		}
	}
	s.products, s.customers, s.orders = append(s.products, products), append(s.customers, people), append(s.orders, placed)
}

// injectErrors replaces constrained values with others that the same property has elsewhere,
// so that no error stands out by its value alone.
func (s *Shop) injectErrors(rate float64) {
	constrained := map[string][]string{"Customer": {"district", "country"}, "Order": {"currency", "customs"}, "Product": {"grams"}}
	byLabel := map[string][]graph.Node{}
	for _, node := range s.Nodes {
		byLabel[node.Labels[0]] = append(byLabel[node.Labels[0]], node)
	}
	for _, node := range s.Nodes {
		properties := constrained[node.Labels[0]]
		// Of the products, only downloads have a rule for their weight.
		kind, isProduct := node.Properties["kind"]
		if properties == nil || isProduct && kind != "download" || s.random.Float64() >= rate {
			continue
		}
		// The wrong value is the first different one from a random node of the label onwards.
		property := s.oneOf(properties...)
		others := byLabel[node.Labels[0]]
		first := s.random.IntN(len(others))
		for i := 0; i < len(others) && !s.Wrong[node.ID]; i++ {
			if value := others[(first+i)%len(others)].Properties[property]; value != node.Properties[property] {
				node.Properties[property] = value
				s.Wrong[node.ID] = true
			}
		}
	}
}

func (s *Shop) add(label string, properties graph.Properties) int32 {
	s.Nodes = append(s.Nodes, graph.Node{ID: fmt.Sprint(label, len(s.Nodes)), Labels: []string{label}, Properties: properties})
	return int32(len(s.Nodes) - 1)
}

func (s *Shop) link(from int32, edgeType string, to int32) {
	s.Edges = append(s.Edges, graph.Edge{From: from, To: to, Type: edgeType})
}

func (s *Shop) oneOf(values ...string) string { return values[s.random.IntN(len(values))] }

// pickNear picks one of a region's nodes, or now and then one of any region's.
func (s *Shop) pickNear(byRegion [][]int32, region int) int32 {
	if s.random.Float64() < crossRegionShare {
		region = s.random.IntN(len(byRegion))
	}
	return byRegion[region][s.random.IntN(len(byRegion[region]))]
}
