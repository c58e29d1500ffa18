using System.Globalization;
using System.Xml;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Store.Queries;

namespace SidechainLR.Pipeline.Report;

/// <summary>A target's three plots as inline SVG. The style sheet's keys use the same colours.</summary>
internal static class Plots
{
    /// <summary>Margins below this are drawn as uncertain.</summary>
    public const double SmallMargin = 1;

    /// <summary>Beyond this many positions, a bar shows the least margin of several.</summary>
    public const int MostBars = 250;

    private const int Height = 170;
    private const int LongestLabel = 14;

    private static readonly OxyColor Blue = OxyColor.FromRgb(0x25, 0x63, 0xb0);
    private static readonly OxyColor PaleBlue = OxyColor.FromRgb(0x9d, 0xbc, 0xe0);
    private static readonly OxyColor Orange = OxyColor.FromRgb(0xd9, 0x73, 0x0d);
    private static readonly OxyColor PaleOrange = OxyColor.FromRgb(0xf5, 0xb3, 0x6b);
    private static readonly OxyColor Grey = OxyColor.FromRgb(0xd5, 0xda, 0xe1);
    private static readonly OxyColor Grid = OxyColor.FromRgb(0xec, 0xef, 0xf3);
    private static readonly OxyColor Ink = OxyColor.FromRgb(0x55, 0x5f, 0x6d);

    public static Html Bounds(Convergence trace, string id)
    {
        const int Width = 370;
        double room = 0.07 * (trace.High - trace.Low);
        LinearAxis x = Axis(AxisPosition.Bottom, -0.02 * trace.End, 1.04 * trace.End);
        (x.Title, x.MinimumMajorStep) = trace.ByTime ? ("seconds", 0) : ("iteration", 1);
        PlotModel model = Model(left: 58, x, Axis(AxisPosition.Left, trace.Low - room, trace.High + room));
        var lines = new[] { (trace.Bound, PaleOrange, 5), (trace.Best, Blue, 2) };
        foreach ((IReadOnlyList<(double X, double Y)> curve, OxyColor colour, double thickness) in lines)
        {
            // A value holds until the next, and one that is off the scale is drawn just outside it.
            DataPoint[] points = [.. curve.Where((point, i) => i == 0 || i == curve.Count - 1 || point.Y != curve[i - 1].Y)
                .Select(point => new DataPoint(point.X, Math.Clamp(point.Y, trace.Low - (2 * room), trace.High + (2 * room))))];
            var line = new LineSeries { Color = colour, StrokeThickness = thickness, MinimumSegmentLength = 0 };
            line.Points.AddRange(points.SelectMany((point, i) => new[] { new DataPoint(point.X, points[Math.Max(0, i - 1)].Y), point }));
            var end = new LineSeries { MarkerType = MarkerType.Circle, MarkerFill = colour, MarkerSize = thickness + 1 };
            end.Points.AddRange(points.TakeLast(1));
            model.Series.Add(line);
            model.Series.Add(end);
        }

        return Svg(model, Width, id);
    }

    public static Html Pruning(int rotamers, int afterDee, int positions, string id)
    {
        const int Width = 260;
        (string Label, int Count, OxyColor Colour)[] stages =
        [
            ("in the input", rotamers, Grey), ("after dead-end elimination", afterDee, PaleBlue), ("to choose", positions, Blue),
        ];
        LinearAxis x = Axis(AxisPosition.Bottom, 0, rotamers);
        LinearAxis y = Axis(AxisPosition.Left, -stages.Length, 0);
        x.IsAxisVisible = y.IsAxisVisible = false;
        PlotModel model = Model(left: 0, x, y);
        model.PlotMargins = new OxyThickness(0, 0, 12, 20);
        var bars = new RectangleBarSeries { StrokeThickness = 0 };
        foreach ((int row, (string label, int count, OxyColor colour)) in stages.Index())
        {
            bars.Items.Add(new RectangleBarItem(0, -row - 0.85, Math.Max(count, 0.005 * rotamers), -row - 0.5) { Color = colour });
            model.Annotations.Add(new TextAnnotation
            {
                Text = $"{Phrases.Number(count)} {label}",
                TextPosition = new DataPoint(0, -row - 0.28),
                TextHorizontalAlignment = HorizontalAlignment.Left,
                TextVerticalAlignment = VerticalAlignment.Middle,
                FontSize = 12,
                StrokeThickness = 0,
            });
        }

        model.Series.Add(bars);
        return Svg(model, Width, id);
    }

    /// <summary>Bars along the sequence. A position with no other rotamer fills the height in grey; one not reached is blank.</summary>
    public static Html Margins(IReadOnlyList<PositionRow> positions, string id)
    {
        const int Width = 500;

        // The small margins are the ones to see, so the largest tenth may leave the scale.
        double[] known = [.. positions.Select(row => row.Margin).OfType<double>().Order()];
        double top = Math.Clamp(1.1 * known.ElementAtOrDefault(known.Length * 9 / 10), 2 * SmallMargin, 20 * SmallMargin);
        LinearAxis x = Axis(AxisPosition.Bottom, -0.5, positions.Count - 0.5);
        x.Title = "position";
        x.MinimumMajorStep = 1;
        x.IntervalLength = positions[^1].PositionName.Length > 5 ? 95 : 60;
        x.LabelFormatter = index => Label(positions[Math.Clamp((int)Math.Round(index), 0, positions.Count - 1)].PositionName);
        PlotModel model = Model(left: 34, x, Axis(AxisPosition.Left, 0, top));
        model.PlotMargins = new OxyThickness(34, 6, 30, 38);

        // One outline for each colour is a tenth the size of a rectangle for each bar.
        Dictionary<OxyColor, AreaSeries> areas = new[] { Grid, PaleBlue, Orange }
            .ToDictionary(
                colour => colour, colour => new AreaSeries { Fill = colour, Color = OxyColors.Transparent, MinimumSegmentLength = 0 });
        int positionsPerBar = (positions.Count + MostBars - 1) / MostBars;
        foreach (PositionRow[] group in positions.Chunk(positionsPerBar).Where(group => group.Any(row => row.HasMargin)))
        {
            double? least = group.Min(row => row.Margin);
            double height = Math.Clamp(least ?? top, 0.015 * top, top);
            double space = positions.Count <= 100 ? 0.1 : 0;
            (double left, double right) = (group[0].Position - 0.5 + space, group[^1].Position + 0.5 - space);
            List<DataPoint> outline = areas[least is null ? Grid : least < SmallMargin ? Orange : PaleBlue].Points;
            if (outline is [.., var last] && last.X == left)
            {
                outline.RemoveAt(outline.Count - 1);
            }
            else
            {
                outline.Add(new DataPoint(left, 0));
            }

            outline.AddRange([new(left, height), new(right, height), new(right, 0)]);
        }

        foreach (AreaSeries area in areas.Values)
        {
            model.Series.Add(area);
        }

        return Svg(model, Width, id);
    }

    private static string Label(string name)
    {
        string text = string.Concat(Wording.Printable(name).Select(letter => XmlConvert.IsXmlChar(letter) ? letter : '?'));
        return text.Length > LongestLabel ? text[..(LongestLabel - 1)] + "…" : text;
    }

    private static LinearAxis Axis(AxisPosition position, double minimum, double maximum) => new()
    {
        Position = position,
        Minimum = minimum,
        Maximum = maximum,
        IntervalLength = position == AxisPosition.Left ? 26 : 60,
        TickStyle = TickStyle.None,
        MajorTickSize = 1,
        MinorTickSize = 0,
        MajorGridlineStyle = position == AxisPosition.Left ? LineStyle.Solid : LineStyle.None,
        MajorGridlineColor = Grid,
        AxislineStyle = position == AxisPosition.Left ? LineStyle.None : LineStyle.Solid,
        AxislineColor = Grey,
        StringFormat = "g7",
    };

    private static PlotModel Model(double left, LinearAxis x, LinearAxis y) => new()
    {
        Axes = { x, y },
        Culture = CultureInfo.InvariantCulture,
        DefaultFont = null,
        DefaultFontSize = 11,
        TextColor = Ink,
        Padding = new OxyThickness(0),
        PlotMargins = new OxyThickness(left, 6, 12, 38),
        PlotAreaBorderThickness = new OxyThickness(0),
    };

    // OxyPlot numbers each drawing's clip paths from 1, but in one page ids must differ.
    private static Html Svg(PlotModel model, int width, string id)
    {
        string svg = SvgExporter.ExportToString(model, width, Height, isDocument: false);
        string content = string.Concat(
            svg[(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1)..].Split('\n', StringSplitOptions.TrimEntries))
            .Replace("id=\"clipPath", $"id=\"{id}-", StringComparison.Ordinal)
            .Replace("url(#clipPath", $"url(#{id}-", StringComparison.Ordinal);
        return new Html($"""<svg viewBox="0 0 {width} {Height}" width="{width}" role="img" aria-labelledby="{id}">{content}""");
    }
}
