using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Network;

/// <summary>
/// Rotamers that differ only further out have their inner atoms in nearly the same places. The first of such atoms senses its
/// surroundings for all of them. This numbers those places, for each atom of a batch.
/// </summary>
/// <param name="rows">The most rotamers in a batch.</param>
/// <param name="isExact">Gives every atom a place of its own.</param>
internal sealed class AlikeAtoms(int rows, bool isExact)
{
    /// <summary>For each stage, in Å. Later rounds correct what earlier ones miss. Refinement has one rotamer at a site.</summary>
    public static readonly float[] Tolerances = [0.3f, 0.15f, 0.08f, 0];

    /// <summary>For each atom and row, the number of its place. The entry after the last row is the number of places.</summary>
    public int[][] PlaceOf { get; } = RotamerAtoms.ForEachAtom<int>(rows + 1);

    /// <summary>For each atom and place, the first row that has it there.</summary>
    public int[][] RowOf { get; } = RotamerAtoms.ForEachAtom<int>(rows);

    /// <summary>Adds the rows of a query. Those before <paramref name="firstRow"/> must have been added.</summary>
    public void Add(in Query query, int firstRow, RotamerAtoms atoms)
    {
        float tolerance = Tolerances[query.Stage];
        int end = firstRow + query.Rotamers.Length;
        for (int atom = 0; atom < query.Site.Kind.OuterCount; atom++)
        {
            (int[] placeOf, int[] rowOf, Vec3[] points) = (PlaceOf[atom], RowOf[atom], atoms.Points[atom]);

            // Atoms are alike only if their parents are, for then so are their frames.
            int parent = query.Site.Kind.Atoms[atom].Parent - AminoAcid.Gamma;
            int[]? parents = parent < 0 ? null : PlaceOf[parent];
            int count = placeOf[firstRow];
            for (int row = firstRow; row < end; row++)
            {
                // The search starts at the first row with the same parent.
                int first = parents is null ? firstRow : RowOf[parent][parents[row]];
                int place = isExact || first == row ? count : placeOf[first];
                while (place < count && !(parents?[rowOf[place]] == parents?[row] && points[rowOf[place]].IsWithin(tolerance, points[row])))
                {
                    place++;
                }

                placeOf[row] = place;
                if (place == count)
                {
                    rowOf[count++] = row;
                }
            }

            placeOf[end] = count;
        }
    }
}
