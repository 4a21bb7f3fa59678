package graph

import (
	"reflect"
	"slices"
)

// StorableList returns a list as Neo4j stores it, with all items of one type:
// integers among floats become floats. The result is Equal to the list, which is
// left as it is. It reports false where there is no such result: for mixed types,
// an integer that no float holds exactly, and items that are lists or bytes.
func StorableList(list []any) ([]any, bool) {
	if slices.ContainsFunc(list, isFloat) {
		list = slices.Clone(list)
		for i, item := range list {
			if integer, ok := item.(int64); ok && Equal(float64(integer), integer) {
				list[i] = float64(integer)
			}
		}
	}
	return list, !slices.ContainsFunc(list, func(item any) bool { return !canShareList(list[0], item) })
}

func isFloat(value any) bool {
	_, ok := value.(float64)
	return ok
}

// canShareList reports whether Neo4j can store two values in one list.
func canShareList(a, b any) bool {
	switch a := a.(type) {
	case string, int64, float64, bool:
		return reflect.TypeOf(a) == reflect.TypeOf(b)
	case Tagged:
		b, _ := b.(Tagged)
		placeA, _ := a.Place()
		placeB, _ := b.Place()
		return a.Kind == b.Kind && a.Kind != ByteArray && placeA.SRID == placeB.SRID
	}
	return false
}
