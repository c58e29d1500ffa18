using System.Numerics;

namespace SidechainLR.Packing.Chemistry;

/// <summary>Cell lists of many points in flat arrays, for searches within a bond's length or so.</summary>
internal sealed class PointGrid
{
    private const float CellSize = 5;
    private const int None = -1;

    private readonly Vec3[] _points;
    private readonly (int X, int Y, int Z)[] _cells;

    // A hash table of cells: the last point in each bucket, and for each point the one before it.
    private readonly int[] _last;
    private readonly int[] _previous;

    public PointGrid(Vec3[] points)
    {
        _points = points;
        _cells = new (int, int, int)[points.Length];
        _previous = new int[points.Length];
        _last = new int[BitOperations.RoundUpToPowerOf2((uint)points.Length + 1)];
        _last.AsSpan().Fill(None);
        for (int i = 0; i < points.Length; i++)
        {
            _cells[i] = CellOf(points[i], 0);
            ref int last = ref _last[BucketOf(_cells[i])];
            _previous[i] = last;
            last = i;
        }
    }

    /// <summary>Replaces the content of <paramref name="found"/> with the indices of the points in range, in a fixed order.</summary>
    public void Find(Vec3 centre, float range, List<int> found)
    {
        found.Clear();
        (int X, int Y, int Z) low = CellOf(centre, -range);
        (int X, int Y, int Z) high = CellOf(centre, range);
        for (int x = low.X; x <= high.X; x++)
        {
            for (int y = low.Y; y <= high.Y; y++)
            {
                for (int z = low.Z; z <= high.Z; z++)
                {
                    for (int i = _last[BucketOf((x, y, z))]; i != None; i = _previous[i])
                    {
                        if (_points[i].IsWithin(range, centre) && _cells[i] == (x, y, z))
                        {
                            found.Add(i);
                        }
                    }
                }
            }
        }
    }

    private static (int X, int Y, int Z) CellOf(Vec3 point, float shift) =>
        (Step(point.X + shift), Step(point.Y + shift), Step(point.Z + shift));

    private static int Step(float coordinate) => (int)MathF.Floor(coordinate * (1 / CellSize));

    // The usual three large primes of spatial hashing.
    private int BucketOf((int X, int Y, int Z) cell) =>
        ((cell.X * 73856093) ^ (cell.Y * 19349663) ^ (cell.Z * 83492791)) & (_last.Length - 1);
}
