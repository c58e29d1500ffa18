using System.IO.Hashing;
using System.Runtime.InteropServices;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Fit;

/// <summary>A hash of samples as the networks get them. If a change to reading or planning keeps it, the fit stays the same.</summary>
internal static class InputDigest
{
    public static ulong Of(Sample[] samples, ParallelOptions parallel)
    {
        ulong[] hashes = new ulong[samples.Length];
        Parallel.For(0, samples.Length, parallel, i => hashes[i] = Of(new Protein(samples[i])));
        return XxHash3.HashToUInt64(MemoryMarshal.AsBytes(hashes.AsSpan()));
    }

    private static ulong Of(Protein protein)
    {
        var hash = new XxHash3();
        void Add(params ReadOnlySpan<float> values) => hash.Append(MemoryMarshal.AsBytes(values));
        void AddShape(Conformation shape) => Add(shape);
        void AddAtoms(TypedAtom[] atoms) => Array.ForEach(atoms, atom => AddPoint(atom.Position, (int)atom.Type));
        void AddPoint(Vec3 point, float label) => Add(point.X, point.Y, point.Z, label);

        foreach (Site site in protein.Structure.Sites)
        {
            Add(site.Kind.Index, site.Partner?.Index ?? -1, site.Neighbours.Length, site.Rotamers.Length, site.Rotamers[0].LibraryScore);
            Add(site.Context);
            AddShape(protein.Natives[site.Index].GetValueOrDefault());
            AddAtoms(site.Group.Atoms);
            AddAtoms(site.Obstacles);
            Array.ForEach(site.Metals, ion => AddPoint(ion.Position, ion.Metal.BondLength));
            Array.ForEach(site.HeldAtoms ?? [], atom => AddPoint(atom, 0));
            if (site.Input is { } input)
            {
                Add(input.Kind.Index, input.AlphaBFactor, input.TipBFactor);
                AddShape(input.Shape);
            }
        }

        return hash.GetCurrentHashAsUInt64();
    }
}
