package graph

import (
	"testing"

	"pgregory.net/rapid"
)

func TestParseTaggedGivesOneTextForEachValue(t *testing.T) {
	for _, c := range []struct {
		kind        Kind
		given, want string
	}{
		{Date, "20240531", "2024-05-31"},
		{DateTime, "2024-05-31 14:30", "2024-05-31T14:30:00Z"},
		{DateTime, "2010-01-02T03:04:05.060+0100", "2010-01-02T03:04:05.06+01:00"},
		{DateTime, "2024-05-31T14:30[Europe/Berlin]", "2024-05-31T14:30:00+02:00[Europe/Berlin]"},
		{LocalDateTime, "1996-07-04 00:00:00.000", "1996-07-04T00:00:00"},
		{Time, "14:30-05", "14:30:00-05:00"},
		{LocalTime, "14:30", "14:30:00"},
		{Duration, "P1Y2M1W3DT1H1M0.5S", "P14M10DT3660.5S"},
		{Duration, "-PT0.25S", "PT-0.25S"},
		{Duration, "P0D", "PT0S"},
		{Point, "{latitude:55.6, longitude:12.9}", "{srid: 4326, x: 12.9, y: 55.6}"},
		{Point, "point({x:1, y:2, z:3})", "{srid: 9157, x: 1, y: 2, z: 3}"},
		{Point, "{x:1, y:2, crs:'WGS-84'}", "{srid: 4326, x: 1, y: 2}"},
		{ByteArray, "AQID", "AQID"},
	} {
		for _, text := range []string{c.given, c.want} {
			if got, err := ParseTagged(c.kind, text); err != nil || got != (Tagged{c.kind, c.want}) {
				t.Errorf("ParseTagged(%s, %q) = %q, %v; want %q", c.kind, text, got.Text, err, c.want)
			}
		}
	}
}

func TestParseTaggedRefusesWhatIsAmbiguousOrImpossible(t *testing.T) {
	for kind, texts := range map[Kind][]string{
		Date:          {"01/02/2024", "2024-02-30", "2024-05-31T10:00", "2024-05-31[Europe/Berlin]"},
		DateTime:      {"2024-05-31T14:30[Nowhere/Town]", "2024-05-31T14:30+23:00"},
		LocalDateTime: {"2024-05-31T14:30Z"},
		Duration:      {"P", "P1DT", "P1.5M", "P9999999999999999999Y"},
		Point:         {"{x:1}", "{x:1, y:2, w:3}", "{latitude:91, longitude:0}", "{x:1, y:2, srid:9157}"},
		ByteArray:     {"!"},
	} {
		for _, text := range texts {
			if got, err := ParseTagged(kind, text); err == nil {
				t.Errorf("ParseTagged(%s, %q) = %q; want an error", kind, text, got.Text)
			}
		}
	}
}

func TestSpansComeBackFromTheirText(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		count := func(bits int, unit string) int64 { return rapid.Int64Range(1-1<<bits, 1<<bits-1).Draw(t, unit) }
		want := Span{count(39, "months"), count(44, "days"), count(62, "seconds"), rapid.IntRange(0, 1e9-1).Draw(t, "nanos")}
		if got, ok := FromSpan(want).Span(); !ok || got != want {
			t.Fatalf("%v came back from %q as %v", want, FromSpan(want).Text, got)
		}
	})
}
