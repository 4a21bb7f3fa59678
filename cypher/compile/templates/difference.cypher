{{/* The distance `difference` of two values, as d = [length, rounding error]; null if they have none.
     The pair is a list so that Neo4j checks no types before it has the values. */ -}}
any(d IN [v IN [[{{.Left}}, {{.Right}}]] | CASE
  WHEN v IS :: LIST<INTEGER NOT NULL | FLOAT NOT NULL> THEN CASE
    WHEN v IS :: LIST<INTEGER> AND (v[0] < 0) = (v[1] < 0) THEN [abs(toFloat(v[0] - v[1])), 0.0]
    WHEN v[0] - v[0] = 0 AND v[1] - v[1] = 0
    THEN [abs(toFloat(v[0]) - toFloat(v[1])), {{.Rounding}} * abs(toFloat(v[0])) + {{.Rounding}} * abs(toFloat(v[1]))]
  END
  WHEN v IS :: LIST<DATE NOT NULL> THEN [abs(toFloat(duration.inDays(v[0], v[1]).days)), 0.0]
  WHEN v IS :: LIST<ZONED DATETIME NOT NULL> | LIST<LOCAL DATETIME NOT NULL>
  THEN [t IN [duration.inSeconds(v[0], v[1])] | [abs(t.seconds + t.nanosecondsOfSecond / 1e9) / {{.Day}}, 0.0]][0]
END] WHERE {{.Test}}){{"" -}}
