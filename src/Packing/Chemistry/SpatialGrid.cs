using System.Runtime.InteropServices;

namespace SidechainLR.Packing.Chemistry;

/// <summary>Cell lists of spheres, so that finding a neighbourhood takes the same time in a structure of any size.</summary>
internal sealed class SpatialGrid<T>(float cellSize)
{
    private readonly Dictionary<(int, int, int), List<(Sphere Place, T Item)>> _cells = [];
    private float _largestRadius;

    public bool IsEmpty => _cells.Count == 0;

    public void Add(Sphere place, T item)
    {
        (CollectionsMarshal.GetValueRefOrAddDefault(_cells, CellOf(place.Centre, 0), out _) ??= []).Add((place, item));
        _largestRadius = MathF.Max(_largestRadius, place.Radius);
    }

    /// <summary>
    /// Replaces the content of <paramref name="found"/> with the items whose spheres overlap the region, in a fixed order.
    /// </summary>
    public void Find(Sphere region, List<T> found)
    {
        found.Clear();
        (int X, int Y, int Z) low = CellOf(region.Centre, -region.Radius - _largestRadius);
        (int X, int Y, int Z) high = CellOf(region.Centre, region.Radius + _largestRadius);
        for (int x = low.X; x <= high.X; x++)
        {
            for (int y = low.Y; y <= high.Y; y++)
            {
                for (int z = low.Z; z <= high.Z; z++)
                {
                    foreach (ref readonly (Sphere Place, T Item) entry in CollectionsMarshal.AsSpan(_cells.GetValueOrDefault((x, y, z))))
                    {
                        if (entry.Place.IsWithin(0, region))
                        {
                            found.Add(entry.Item);
                        }
                    }
                }
            }
        }
    }

    private (int, int, int) CellOf(Vec3 point, float shift) => (Step(point.X + shift), Step(point.Y + shift), Step(point.Z + shift));

    private int Step(float coordinate) => (int)MathF.Floor(coordinate / cellSize);
}
