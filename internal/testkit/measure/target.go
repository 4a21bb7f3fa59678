package measure

import "testing"

// AtLeast reports a figure beside the least that it should be. A miss is logged
// and fails nothing, since figures drift with the machine.
func AtLeast(b *testing.B, target, value float64, unit string) {
	b.Helper()
	report(b, target, value, unit, "min", value >= target)
}

// AtMost is AtLeast for a figure that should be low.
func AtMost(b *testing.B, target, value float64, unit string) {
	b.Helper()
	report(b, target, value, unit, "max", value <= target)
}

func report(b *testing.B, target, value float64, unit, bound string, met bool) {
	b.Helper()
	b.ReportMetric(value, unit)
	b.ReportMetric(target, unit+"-target-"+bound)
	if !met {
		b.Logf("TARGET MISSED: %.4g %s (%s %g)", value, unit, bound, target)
	}
}
