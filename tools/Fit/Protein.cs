using SidechainLR.Formats.Inputs;
using SidechainLR.Packing;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Network;
using SidechainLR.Packing.Sequences;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Fit;

/// <summary>A training structure, prepared by the product's own code, with the side chains that it really has.</summary>
internal sealed class Protein
{
    /// <param name="path">A PDB or mmCIF file.</param>
    /// <param name="isLeftOut">It serves to measure, not to fit.</param>
    /// <param name="distortion">If given, the backbone is distorted at random, while the true angles stay.</param>
    public Protein(string path, bool isLeftOut, Random? distortion = null)
    {
        using FileStream raw = File.OpenRead(path);
        (string name, var options) = (Path.GetFileName(path), new ReadOptions());
        IReadOnlyList<Residue> residues = StructureFile.Read(raw, name, null, options).Residues;
        var plan = new PackingPlan(residues, name, null, new PackingOptions());
        Dictionary<Residue, Vec3[]?> natives = plan.Residues.ToDictionary(residue => residue.Source, residue => residue.InputAtoms());
        if (distortion is not null)
        {
            Distortion.Apply(plan.Residues, distortion);

            // Planning again would judge bonds and handedness by side chains that did not move along.
            Array.ForEach(plan.Residues, residue => residue.ReadBackbone());
        }

        PreparedStructure = new PreparedStructure(plan.Residues, disulfides: true, name, options);
        (IsLeftOut, IsDistorted) = (isLeftOut, distortion is not null);
        Examples = [.. PreparedStructure.Sites.Select(site =>
            site is { Kind.ChiCount: > 0, HeldAtoms: null } && natives[site.Residue.Source] is { } atoms ? new Example(this, site, atoms) : null)];
    }

    public PreparedStructure PreparedStructure { get; }

    public bool IsLeftOut { get; }

    public bool IsDistorted { get; }

    /// <summary>By site; null where there is no χ, or the side chain is incomplete.</summary>
    public Example?[] Examples { get; }

    /// <summary>The side chains as the stage being fitted sees them.</summary>
    public SideChainCloud? Cloud { get; set; }

    /// <summary>By site, the optimum's rotamer, once it is solved.</summary>
    public int[] Choices { get; set; } = [];
}

/// <summary>A site and its true side chain.</summary>
internal sealed class Example(Protein protein, Site site, Vec3[] atoms)
{
    private const float KernelWidth = 20 * Angles.Degree;

    public Protein Protein => protein;

    public Site Site => site;

    public Conformation Native { get; } = SideChainBuilder.Measure(site.Kind, atoms);

    /// <summary>For each rotamer, where its atoms fall in the pair potential towards the neighbours' true rotamers.</summary>
    public PairTerm[][] PairTerms { get; set; } = [];

    /// <summary>Π (1 + (Δχ / 20°)²)⁻². Its heavy tail gives credit for χ1 even where no rotamer is right throughout.</summary>
    public float Likeness(in Conformation shape)
    {
        float product = 1;
        for (int chi = 0; chi < site.Kind.ChiCount; chi++)
        {
            float miss = site.Kind.Turn(chi, shape[chi], Native[chi]) / KernelWidth;
            product *= 1 + (miss * miss);
        }

        return 1 / (product * product);
    }
}
