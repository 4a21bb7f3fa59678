package output

import (
	"errors"
	"fmt"
	"image/color"
	"image/png"
	"math"
	"os"
	"slices"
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

// Series is one line, or the bars of one colour.
type Series struct {
	Name string
	// Y has a value for each category, in their order. One that is NaN is left out,
	// as is one that a logarithmic axis cannot show.
	Y []float64
}

// Plot is a figure with a legend at its side.
type Plot struct {
	Title, XLabel, YLabel string
	// Categories are the evenly spaced labels of the X axis.
	Categories []string
	LogY       bool
	Series     []Series
}

// Set gives a series its value in a category. It adds either of them if it is new.
func (p *Plot) Set(name, category string, value float64) {
	if !slices.Contains(p.Categories, category) {
		p.Categories = append(p.Categories, category)
	}
	i := slices.IndexFunc(p.Series, func(s Series) bool { return s.Name == name })
	if i < 0 {
		i = len(p.Series)
		p.Series = append(p.Series, Series{Name: name})
	}
	series := &p.Series[i]
	series.Y = append(series.Y, slices.Repeat([]float64{math.NaN()}, len(p.Categories)-len(series.Y))...)
	series.Y[slices.Index(p.Categories, category)] = value
}

// SaveLines draws a line with markers for each series, as a PNG file.
func (p *Plot) SaveLines(path string) error {
	return p.save(path, func(figure *plot.Plot, i int, points plotter.XYs) ([]plot.Thumbnailer, error) {
		line, markers, err := plotter.NewLinePoints(points)
		if err != nil {
			return nil, err
		}
		line.Color, line.Width = palette[i%len(palette)], vg.Points(1.5)
		markers.Color, markers.Shape, markers.Radius = line.Color, plotutil.Shape(i), vg.Points(3)
		figure.Add(line, markers)
		return []plot.Thumbnailer{line, markers}, nil
	})
}

// SaveBars draws a group of bars for each category, as a PNG file.
func (p *Plot) SaveBars(path string) error {
	floor := p.barFloor()
	const groupWidth = 0.8 // of the distance between two categories
	barWidth := groupWidth / float64(len(p.Series))
	return p.save(path, func(figure *plot.Plot, i int, points plotter.XYs) ([]plot.Thumbnailer, error) {
		outlines := make([]plotter.XYer, len(points))
		for j, top := range points {
			left := top.X - groupWidth/2 + float64(i)*barWidth
			right := left + barWidth
			outlines[j] = plotter.XYs{{X: left, Y: floor}, {X: right, Y: floor}, {X: right, Y: top.Y}, {X: left, Y: top.Y}}
		}
		bars, err := plotter.NewPolygon(outlines...)
		if err != nil {
			return nil, err
		}
		bars.Color, bars.LineStyle.Color = palette[i%len(palette)], color.White
		figure.Add(bars)
		return []plot.Thumbnailer{bars}, nil
	})
}

// barFloor is where bars start: at 0, or on a logarithmic axis at a power of
// ten below them all. The bars are drawn as polygons because those of
// plotter.BarChart always start at 0.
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

// addSeries adds the points of the i-th series to a figure, and returns its symbols for the legend.
type addSeries func(figure *plot.Plot, i int, points plotter.XYs) ([]plot.Thumbnailer, error)

func (p *Plot) save(path string, add addSeries) error {
	figure, legend := p.frame()
	for i, series := range p.Series {
		if points := p.points(series); len(points) > 0 {
			symbols, err := add(figure, i, points)
			if err != nil {
				return fmt.Errorf("plotting %s: %w", series.Name, err)
			}
			legend.Add(series.Name, symbols...)
		}
	}
	if p.LogY {
		makeLogarithmic(&figure.Y)
	}

	const margin = 8
	image := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(120))
	canvas := draw.New(image)
	side := max(legendWidth, legend.Rectangle(canvas).Size().X+2*margin)
	figure.Draw(draw.Crop(canvas, margin, -side, margin, -margin))
	legend.Draw(draw.Crop(canvas, width-side+margin, 0, 0, -4*margin))
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(png.Encode(file, image.Image()), file.Close())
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

// points returns the points of a series that the Y axis can show.
func (p *Plot) points(series Series) (points plotter.XYs) {
	for i, y := range series.Y {
		if plotter.CheckFloats(y) == nil && (y > 0 || !p.LogY) {
			points = append(points, plotter.XY{X: float64(i), Y: y})
		}
	}
	return points
}

// makeLogarithmic gives an axis a logarithmic scale that ends at whole powers of ten,
// and labels them without exponents.
func makeLogarithmic(axis *plot.Axis) {
	if axis.Min > axis.Max {
		return // the axis has no data
	}
	// The 1e-9 keeps a rounding error at an exact power from adding another power.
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
