package output

import (
	"fmt"
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

const (
	width       = 8 * vg.Inch
	height      = 4 * vg.Inch
	legendWidth = 1.5 * vg.Inch
)

// palette is Okabe and Ito's, which colour-blind readers can tell apart.
var palette = []color.RGBA{
	{0, 114, 178, 255}, {230, 159, 0, 255}, {0, 158, 115, 255}, {213, 94, 0, 255},
	{204, 121, 167, 255}, {86, 180, 233, 255}, {0, 0, 0, 255}, {240, 228, 66, 255},
}

// Series is one line, or the bars of one colour. A Y that is NaN is left out, as
// is one that a logarithmic axis cannot show.
type Series struct {
	Name string
	// X may be nil in a plot with Categories: Y then has a value for each of them.
	X, Y []float64
}

// Plot is a figure with a legend at its side.
type Plot struct {
	Title, XLabel, YLabel string
	// Categories are the evenly spaced labels of the X axis. Bars need them.
	Categories []string
	LogX, LogY bool
	Series     []Series
}

// SaveLines draws a line with markers for each series, as a PNG file.
func (p *Plot) SaveLines(path string) error {
	return p.save(path, func(i int, points plotter.XYs) (layer, error) {
		line, markers, err := plotter.NewLinePoints(points)
		if err != nil {
			return nil, err
		}
		line.Color, line.Width = palette[i%len(palette)], vg.Points(1.5)
		markers.Color, markers.Shape, markers.Radius = line.Color, plotutil.Shape(i), vg.Points(3)
		return markedLine{markers, line}, nil
	})
}

// SaveBars draws a group of bars for each category, as a PNG file.
func (p *Plot) SaveBars(path string) error {
	floor := p.barFloor()
	barWidth := 0.8 / float64(len(p.Series))
	return p.save(path, func(i int, points plotter.XYs) (layer, error) {
		rings := make([]plotter.XYer, len(points))
		for j, top := range points {
			left := top.X - 0.4 + float64(i)*barWidth
			right := left + barWidth
			rings[j] = plotter.XYs{{X: left, Y: floor}, {X: right, Y: floor}, {X: right, Y: top.Y}, {X: left, Y: top.Y}}
		}
		bars, err := plotter.NewPolygon(rings...)
		if err != nil {
			return nil, err
		}
		bars.Color, bars.LineStyle.Color = palette[i%len(palette)], color.White
		return bars, nil
	})
}

// barFloor is where bars start: at 0, or on a logarithmic axis at a power of
// ten below them all. plotter.BarChart knows only 0.
func (p *Plot) barFloor() float64 {
	if !p.LogY {
		return 0
	}
	least := math.Inf(1)
	for _, series := range p.Series {
		for _, point := range p.points(series) {
			least = min(least, point.Y)
		}
	}
	return math.Pow(10, math.Floor(math.Log10(least/2)))
}

// layer is what one series adds to the plot and to the legend.
type layer interface {
	plot.Plotter
	plot.Thumbnailer
}

type markedLine struct {
	*plotter.Scatter
	line *plotter.Line
}

func (m markedLine) Plot(canvas draw.Canvas, figure *plot.Plot) {
	m.line.Plot(canvas, figure)
	m.Scatter.Plot(canvas, figure)
}

func (m markedLine) Thumbnail(canvas *draw.Canvas) {
	m.line.Thumbnail(canvas)
	m.Scatter.Thumbnail(canvas)
}

func (p *Plot) save(path string, layerOf func(series int, points plotter.XYs) (layer, error)) error {
	figure, legend := p.frame()
	for i, series := range p.Series {
		if points := p.points(series); len(points) > 0 {
			drawn, err := layerOf(i, points)
			if err != nil {
				return fmt.Errorf("plotting %s: %w", series.Name, err)
			}
			figure.Add(drawn)
			legend.Add(series.Name, drawn)
		}
	}
	fit(&figure.X, p.LogX)
	fit(&figure.Y, p.LogY)

	const margin = 8
	image := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(120))
	canvas := draw.New(image)
	side := max(legendWidth, legend.Rectangle(canvas).Size().X+2*margin)
	figure.Draw(draw.Crop(canvas, margin, -side, margin, -margin))
	legend.Draw(draw.Crop(canvas, width-side+margin, 0, 0, -4*margin))
	return save(path, vgimg.PngCanvas{Canvas: image})
}

// frame returns the figure and its legend, with no data yet.
func (p *Plot) frame() (*plot.Plot, plot.Legend) {
	figure, legend := plot.New(), plot.NewLegend()
	figure.Title.Text, figure.X.Label.Text, figure.Y.Label.Text = p.Title, p.XLabel, p.YLabel
	figure.Title.Padding = 8
	legend.Top, legend.Left, legend.Padding = true, true, 3
	legend.TextStyle.Font.Size = 10
	for _, face := range []*font.Font{
		&figure.Title.TextStyle.Font, &legend.TextStyle.Font,
		&figure.X.Label.TextStyle.Font, &figure.X.Tick.Label.Font,
		&figure.Y.Label.TextStyle.Font, &figure.Y.Tick.Label.Font,
	} {
		face.Variant = "Sans"
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = nil, color.Gray{Y: 225}
	figure.Add(grid)
	if len(p.Categories) > 0 {
		figure.NominalX(p.Categories...)
		figure.X.Min, figure.X.Max = -0.5, float64(len(p.Categories))-0.5
	}
	return figure, legend
}

// points returns the points of a series that the axes can show.
func (p *Plot) points(series Series) plotter.XYs {
	shown := func(value float64, logarithmic bool) bool {
		return plotter.CheckFloats(value) == nil && (value > 0 || !logarithmic)
	}
	var points plotter.XYs
	for i, y := range series.Y {
		x := float64(i)
		if series.X != nil {
			x = series.X[i]
		}
		if shown(x, p.LogX) && shown(y, p.LogY) {
			points = append(points, plotter.XY{X: x, Y: y})
		}
	}
	return points
}

// fit widens a logarithmic axis to whole powers of ten, and labels them plainly.
func fit(axis *plot.Axis, logarithmic bool) {
	if !logarithmic || axis.Min > axis.Max {
		return
	}
	least := math.Floor(math.Log10(axis.Min) + 1e-9)
	most := max(math.Ceil(math.Log10(axis.Max)-1e-9), least+1)
	var ticks plot.ConstantTicks
	for power := int(least); power <= int(most); power++ {
		value := math.Pow10(power)
		ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'f', -1, 64)})
	}
	axis.Min, axis.Max = ticks[0].Value, ticks[len(ticks)-1].Value
	axis.Scale, axis.Tick.Marker = plot.LogScale{}, ticks
}
