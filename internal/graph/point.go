package graph

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Place is a point: two or three coordinates in one of Neo4j's four reference
// systems. On the globe they are longitude, latitude and height.
type Place struct {
	SRID        uint32
	Coordinates []float64
}

var referenceSystems = []struct {
	srid       uint32
	name       string
	dimensions int
	geographic bool
}{
	{7203, "cartesian", 2, false},
	{9157, "cartesian-3d", 3, false},
	{4326, "wgs-84", 2, true},
	{4979, "wgs-84-3d", 3, true},
}

var (
	axes           = []string{"x", "y", "z"}
	geographicAxes = []string{"longitude", "latitude", "height"}
)

// FromPlace returns a value of the kind Point, such as {srid: 7203, x: 1, y: 2}.
func FromPlace(place Place) Tagged {
	text := fmt.Sprint("{srid: ", place.SRID)
	for i, coordinate := range place.Coordinates {
		text += fmt.Sprint(", ", axes[i], ": ", coordinate)
	}
	return Tagged{Point, text + "}"}
}

// Place returns the parts of a Point, and reports false for other kinds and for invalid text.
func (v Tagged) Place() (Place, bool) {
	if v.Kind != Point {
		return Place{}, false
	}
	fields := pointFields(v.Text)
	names := axes
	_, geographic := fields["latitude"]
	if geographic {
		names = geographicAxes
	}
	var coordinates []float64
	for _, name := range names {
		coordinate, err := strconv.ParseFloat(fields[name], 64)
		if err != nil || math.IsNaN(coordinate) || math.IsInf(coordinate, 0) {
			break
		}
		coordinates = append(coordinates, coordinate)
		delete(fields, name)
	}
	for _, system := range referenceSystems {
		// Beside its coordinates, a point may have one field, which names its system.
		named := len(fields) == 1 && (fields["srid"] == fmt.Sprint(system.srid) || fields["crs"] == system.name)
		implied := len(fields) == 0 && system.geographic == geographic
		if (named || implied) && len(coordinates) == system.dimensions {
			// A latitude is at most 90 degrees, and only a geographic system has one.
			return Place{system.srid, coordinates}, system.geographic && math.Abs(coordinates[1]) <= 90 || !system.geographic && !geographic
		}
	}
	return Place{}, false
}

// pointFields splits "{x: 1, y: 2}" or "point({x: 1, y: 2})" into names and values, in lower case.
func pointFields(text string) map[string]string {
	const padding = ` "'`
	fields := map[string]string{}
	for field := range strings.SplitSeq(strings.Trim(strings.TrimPrefix(strings.ToLower(text), "point"), "({})"), ",") {
		name, value, _ := strings.Cut(field, ":")
		fields[strings.Trim(name, padding)] = strings.Trim(value, padding)
	}
	return fields
}
