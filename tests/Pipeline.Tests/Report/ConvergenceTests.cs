using SidechainLR.Pipeline.Report;

namespace SidechainLR.Pipeline.Tests.Report;

public sealed class ConvergenceTests
{
    [Fact]
    public void An_early_clash_does_not_flatten_the_plot()
    {
        Convergence trace = Convergence.Of([new(0, null, 1e22, 0), new(1, 8, 12, 0), new(2, 10, 10, 0)])!;
        Assert.Equal(8, trace.Low);
        Assert.InRange(trace.High, 12, 30);
    }

    [Fact]
    public void One_point_is_a_plot_and_no_finite_bound_is_none()
    {
        Assert.Contains(
            TextPlot.Lines(Convergence.Of([new(0, 0, 0, 0)])!), line => line.TrimStart().StartsWith("0 |===", StringComparison.Ordinal));
        Assert.Null(Convergence.Of([new(0, null, null, 0)]));
    }
}
