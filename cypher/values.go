package cypher

import (
	"fmt"
	"time"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j/dbtype"

	"collider/internal/graph"
)

// storedProperties returns a user's properties as a parameter.
func (s Scope) storedProperties(properties graph.Properties) map[string]any {
	stored := make(map[string]any, len(properties))
	for name, value := range properties {
		stored[s.stored(name)] = toDriver(value)
	}
	return stored
}

// shownProperties reads the result of properties(), less Collider's own. It
// returns nil when there are none.
func (s Scope) shownProperties(value any) graph.Properties {
	var properties graph.Properties
	for stored, value := range as[map[string]any](value) {
		if name, ok := s.shown(stored); ok {
			if properties == nil {
				properties = graph.Properties{}
			}
			properties[name] = fromDriver(value)
		}
	}
	return properties
}

// toDriver turns a value of package graph into a parameter.
func toDriver(value any) any {
	switch v := value.(type) {
	case []any:
		return mapItems(v, toDriver)
	case graph.Tagged:
		t, _ := v.Time()
		switch v.Kind {
		case graph.Date:
			return dbtype.Date(t)
		case graph.DateTime:
			_, offset := t.Zone()
			return t.In(time.FixedZone("Offset", offset))
		case graph.LocalDateTime:
			return dbtype.LocalDateTime(t)
		case graph.Time:
			return dbtype.Time(t)
		case graph.LocalTime:
			return dbtype.LocalTime(t)
		default:
			return v.Text
		}
	}
	return value
}

// fromDriver turns a property's value into one of package graph.
func fromDriver(value any) any {
	switch v := value.(type) {
	case nil, string, int64, float64, bool:
		return v
	case []any:
		return mapItems(v, fromDriver)
	case dbtype.Date:
		return graph.FromTime(graph.Date, v.Time())
	case time.Time:
		return graph.FromTime(graph.DateTime, v)
	case dbtype.LocalDateTime:
		return graph.FromTime(graph.LocalDateTime, v.Time())
	case dbtype.Time:
		return graph.FromTime(graph.Time, v.Time())
	case dbtype.LocalTime:
		return graph.FromTime(graph.LocalTime, v.Time())
	}
	return fmt.Sprint(value)
}

func mapItems(items []any, convert func(any) any) []any {
	converted := make([]any, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}
