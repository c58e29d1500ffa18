using System.Globalization;

namespace SidechainLR.Pipeline.Report;

/// <summary>Draws a convergence plot in ASCII, so that it survives any terminal, pipe or mail.</summary>
internal static class TextPlot
{
    private const int Columns = 56;
    private const int Rows = 9;

    public static IEnumerable<string> Lines(Convergence trace)
    {
        char[][] grid = [.. Enumerable.Range(0, Rows).Select(_ => new string(' ', Columns).ToCharArray())];
        for (int column = 0; column < Columns; column++)
        {
            // Columns are ends of intervals, and one more interval shows the final values.
            double x = (trace.ByTime ? trace.End * (column + 1) : (trace.End + 1) * column) / Columns;
            foreach ((IReadOnlyList<(double X, double Y)> curve, char mark) in new[] { (trace.Best, '*'), (trace.Bound, '.') })
            {
                if (Convergence.At(curve, column == Columns - 1 ? double.MaxValue : x) is { } y && y >= trace.Low && y <= trace.High)
                {
                    int row = (int)Math.Round((trace.High - y) / (trace.High - trace.Low) * (Rows - 1));
                    grid[row][column] = grid[row][column] == ' ' ? mark : '=';
                }
            }
        }

        string Label(int row) =>
            row % 4 != 0 ? "" : (trace.High - ((trace.High - trace.Low) * row / (Rows - 1))).ToString("G6", CultureInfo.InvariantCulture);
        int width = Enumerable.Range(0, Rows).Max(row => Label(row).Length);
        string end = trace.ByTime ? $"{trace.End:0.0} s" : $"iteration {trace.End}";
        return
        [
            .. grid.Select((cells, row) => $"{Label(row).PadLeft(width)} |{new string(cells)}"),
            $"{new string(' ', width)} +{new string('-', Columns)}",
            $"{new string(' ', width)}  0{end.PadLeft(Columns - 1)}",
        ];
    }
}
