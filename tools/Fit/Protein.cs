using SidechainLR.Formats.Inputs;
using SidechainLR.Packing;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Sequences;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Fit;

/// <summary>A sample, prepared by the product's own code, with the side chains that it really has.</summary>
internal sealed class Protein
{
    private const float KernelWidth = 20 * Angles.Degree;

    /// <summary>How far each χ of a spoiled side chain strays from its rotamer, at most.</summary>
    private const float Stray = 15 * Angles.Degree;

    private readonly Sample _sample;
    private readonly Random _random;
    private readonly Rotamer[][] _library;

    public Protein(Sample sample)
    {
        _sample = sample;
        _random = new Random(sample.Seed);
        Source source = sample.Source;
        List<Residue> residues = [.. Read(source.Path).Where(residue => !source.IsTemplate || source.Truth!.ContainsKey(residue.Id))];
        Dictionary<Residue, TrueResidue?> truth = residues.ToDictionary(
            residue => residue, residue => source.Truth is null ? TruthOf(residue) : source.Truth.GetValueOrDefault(residue.Id));
        if (sample.IsDistorted)
        {
            Distortion.Apply(residues, _random);
        }

        foreach (Residue cysteine in residues.Where(residue => sample.HidesSulfurs && residue.Name == "CYS"))
        {
            cysteine.Atoms.RemoveAll(atom => atom.Name == "SG");
        }

        Distortion.Rewrite(residues, sample.Column, _random);
        string[] mutations =
        [
            .. from residue in residues
               where source.IsTemplate && truth[residue]!.Name != AminoAcid.Named(residue.Name)?.Name
               where new PlannedResidue(residue).HasSoundBackbone
               select $"{residue.Id}:{truth[residue]!.Name}",
        ];
        var plan = new PackingPlan(residues, source.Path, null, new PackingOptions { Mutations = mutations });
        Structure = new PreparedStructure(plan.Residues, disulfides: true, source.Path, new ReadOptions());
        if (sample.UsesInput)
        {
            Structure.UseInput();
        }

        Natives = Array.ConvertAll(Structure.Sites, site =>
            site.HeldAtoms is null && truth[site.Residue.Source]?.SideChain is { } known && known.Kind == site.Kind
                ? known.Shape
                : (Conformation?)null);
        _library = sample.Spoiling == Spoiling.Careless ? Array.ConvertAll(Structure.Sites, site => site.Rotamers.ToArray()) : [];
    }

    public PreparedStructure Structure { get; }

    /// <summary>By site; null where there is no χ, the site is held, or the true side chain is incomplete.</summary>
    public Conformation?[] Natives { get; }

    public static IReadOnlyList<Residue> Read(string path)
    {
        using FileStream raw = File.OpenRead(path);
        return StructureFile.Read(raw, path, null, new ReadOptions()).Residues;
    }

    /// <summary>Null unless it is a standard amino acid.</summary>
    public static TrueResidue? TruthOf(Residue residue) =>
        AminoAcid.Named(residue.Name) is { } kind ? new TrueResidue(kind.Name, InputSideChain.Of(new PlannedResidue(residue))) : null;

    /// <summary>Π (1 + (Δχ / 20°)²)⁻². Its heavy tail gives credit for χ1 even where no rotamer is right throughout.</summary>
    public static float Likeness(AminoAcid kind, in Conformation shape, in Conformation native)
    {
        float product = 1;
        for (int chi = 0; chi < kind.ChiCount; chi++)
        {
            float miss = kind.Turn(chi, shape[chi], native[chi]) / KernelWidth;
            product *= 1 + (miss * miss);
        }

        return 1 / (product * product);
    }

    /// <summary>To be called after the first round, whose probabilities stand in for another packer's.</summary>
    public void SpoilInput()
    {
        foreach (Site site in _sample.Spoiling == Spoiling.None ? [] : Structure.Sites)
        {
            if (site.Input is { } input && input.Kind == site.Kind && _random.NextSingle() >= _sample.Unspoiled)
            {
                Conformation shape = _sample.Spoiling == Spoiling.Repacked
                    ? Draw(site.Rotamers, rotamer => rotamer.Probability * rotamer.Probability)
                    : Draw(_library[site.Index], rotamer => (float)Math.Exp(rotamer.LibraryScore));
                for (int chi = 0; chi < site.Kind.ChiCount; chi++)
                {
                    shape[chi] = Angles.Wrap(shape[chi] + (Stray * (_random.NextSingle() - _random.NextSingle())));
                }

                site.Input = input with { Shape = shape };
            }
        }
    }

    private Conformation Draw(Rotamer[] rotamers, Func<Rotamer, float> weightOf)
    {
        float left = _random.NextSingle() * rotamers.Sum(weightOf);
        return rotamers.FirstOrDefault(rotamer => (left -= weightOf(rotamer)) <= 0, rotamers[0]).Shape;
    }
}
