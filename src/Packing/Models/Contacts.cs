using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Packing.Models;

/// <summary>The coordinates of every site's side chain, and the heavy atoms that each is near.</summary>
internal sealed class Contacts(PreparedStructure structure)
{
    /// <summary>Two heavy atoms clash when they are closer than this share of their summed van der Waals radii.</summary>
    public const float ClashFraction = 0.6f;

    private readonly Vec3[][] _atoms = new Vec3[structure.Sites.Length][];
    private readonly Sphere[] _bounds = new Sphere[structure.Sites.Length];

    /// <summary>In the numbering of <see cref="AminoAcid"/>.</summary>
    public Vec3[] this[Site site]
    {
        get => _atoms[site.Index];
        set => (_atoms[site.Index], _bounds[site.Index]) =
            (value, Sphere.Around(value.AsSpan(AminoAcid.CB..Math.Max(site.Kind.HeavyCount, AminoAcid.Gamma))));
    }

    /// <summary>
    /// Lists the heavy atoms within a gap of the sphere around a side chain, except for what that is bonded to: its own
    /// CA and side chain, the residues that hold it, and the sulfur of its partner.
    /// </summary>
    public void Near(Site site, float gap, List<(HeavyAtom Atom, AtomGroup Group, bool IsSideChain)> found)
    {
        found.Clear();
        Sphere region = _bounds[site.Index];
        foreach (AtomGroup group in site.Neighbours)
        {
            if (group.Bounds.IsWithin(gap, region) && (site.HeldAtoms is null || !site.Residue.IsLinkedTo(group.Residue)))
            {
                foreach (HeavyAtom atom in group.HeavyAtoms)
                {
                    if (atom.Position.IsWithin(region.Radius + gap, region.Centre)
                        && (group != site.Group || (atom.Name != "CA" && !site.Kind.IsProline)))
                    {
                        found.Add((atom, group, false));
                    }
                }
            }

            if (group.Site is { } other && other != site && !site.IsHeldBy(other) && _bounds[other.Index].IsWithin(gap, region))
            {
                for (int i = AminoAcid.CB; i < (other == site.Partner ? AminoAcid.Gamma : other.Kind.HeavyCount); i++)
                {
                    found.Add((new HeavyAtom(this[other][i], other.Kind.Radii[i], other.Kind.AtomNames[i]), group, true));
                }
            }
        }
    }

    public bool IsBridged(Site site) =>
        site.Partner is { } partner && this[site][AminoAcid.Gamma].IsWithin(BondLengths.LongestDisulfide, this[partner][AminoAcid.Gamma]);

    /// <summary>Whether it is a cysteine bonded to its partner, to a ligand, or to any other sulfur, such as a held one.</summary>
    public bool IsSulfurBonded(Site site)
    {
        var near = new List<(HeavyAtom Atom, AtomGroup Group, bool IsSideChain)>();
        Near(site, BondLengths.LongestDisulfide, near);
        return site.Kind.IsCysteine && (IsBridged(site) || site.Residue.Links.Count > 0
            || near.Exists(other => other.Atom.Name == "SG"
                && other.Atom.Position.IsWithin(BondLengths.LongestDisulfide, this[site][AminoAcid.Gamma])));
    }

    /// <summary>Every clash of a site's side chain, each pair of atoms once.</summary>
    public List<Clash> Clashes()
    {
        var clashes = new List<Clash>();
        var near = new List<(HeavyAtom Atom, AtomGroup Group, bool IsSideChain)>();
        foreach (Site site in structure.Sites)
        {
            Near(site, ClashFraction * 2 * Elements.Radius("S"), near);
            foreach ((HeavyAtom atom, AtomGroup group, bool isSideChain) in near)
            {
                for (int i = AminoAcid.CB; i < site.Kind.HeavyCount; i++)
                {
                    bool isHeldBridge = atom.Name == "SG" && site.Kind.AtomNames[i] == "SG"
                        && site.HeldAtoms is not null && group.Site is not { HeldAtoms: null };
                    if (this[site][i].IsWithin(ClashFraction * (site.Kind.Radii[i] + atom.Radius), atom.Position)
                        && !isHeldBridge && !(isSideChain && group.Site!.Index < site.Index))
                    {
                        double distance = Math.Round(this[site][i].DistanceTo(atom.Position), 2);
                        var own = ClashingAtom.Of(site.Residue, site.Kind.AtomNames[i]);
                        clashes.Add(new Clash(own, ClashingAtom.Of(group.Residue, atom.Name), distance));
                    }
                }
            }
        }

        return clashes;
    }
}
