using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Files;

namespace SidechainLR.Fit;

/// <summary>The fitting data, split into what is fitted and what is left out to choose settings by.</summary>
internal sealed class Corpus
{
    // One in so many is left out.
    private const int CrystalStride = 25;
    private const int PredictionStride = 5;
    private const int TemplateStride = 2;

    // How often each kind of source is used in an epoch, and how.
    private const float SpoiledCrystals = 0.08f;
    private const float UsedCopies = 0.15f;
    private const float UsedHomologues = 0.8f;
    private const float WithoutInput = 0.2f;
    private const float BlankColumns = 0.15f;
    private const float DistortedPredictions = 0.25f;
    private const float CarelessInputs = 0.25f;
    private const float PartlySpoiled = 0.25f;

    private readonly Source[] _crystals;
    private readonly Source[] _predictions;
    private readonly Source[] _natives;
    private readonly Source[] _copies;

    /// <summary>For each template, the targets that it can be threaded with.</summary>
    private readonly Source[][] _templates;

    /// <param name="folder">Holds train, and perhaps train-more, predicted/fit and homologs/fit.</param>
    /// <param name="parallel">The threads to read with.</param>
    /// <exception cref="IOException">There are no crystal structures.</exception>
    public Corpus(string folder, ParallelOptions parallel)
    {
        Source[] crystals = [.. StructuresIn(folder, "train").Concat(StructuresIn(folder, "train-more")).Select(path => new Source(path))];
        if (crystals.Length == 0)
        {
            throw new FileNotFoundException($"{Path.Combine(folder, "train")} holds no PDB or mmCIF file.");
        }

        (_crystals, Source[] leftCrystals) = Split(crystals, CrystalStride);
        (_predictions, Source[] leftPredictions) = Split(Paired(folder, "predicted/fit/af2", isTemplate: false), PredictionStride);
        _natives = NativesOf(_predictions);
        (Source[] templates, Source[] leftTemplates) = Split(Paired(folder, "homologs/fit", isTemplate: true), TemplateStride);
        var chains = new CrystalChain[_crystals.Length][];
        Parallel.For(0, chains.Length, parallel, i => chains[i] = [.. Relatives.ChainsOf(_crystals[i].Path)]);
        (_copies, Source[][] homologues) = Relatives.Find(chains.SelectMany(ofFile => ofFile));
        _templates = [.. homologues, .. templates.Select(template => new[] { template })];

        // RoseTTAFold's models are never fitted on, because their terms of use are unchecked.
        Source[] rosetta = Paired(folder, "predicted/fit/rosettafold", isTemplate: false);
        LeftOut =
        [
            Bare("crystals", leftCrystals),
            Bare("the natives of predictions", NativesOf([.. leftPredictions, .. rosetta])),
            .. BothWays("AlphaFold 2", leftPredictions),
            .. BothWays("RoseTTAFold", rosetta),
            .. BothWays("templates", leftTemplates),
        ];
    }

    public (string Name, Sample[] Samples)[] LeftOut { get; }

    public override string ToString() =>
        $"{_crystals.Length} crystal structures, {_copies.Length} second copies, "
        + $"{_templates.Length} templates, {_predictions.Length} predictions";

    /// <summary>The samples of one pass over the data, in their order.</summary>
    public Sample[] Epoch(Recipe recipe, int epoch)
    {
        var random = new Random(recipe.Seed + epoch);
        bool Chance(float probability) => random.NextSingle() < probability;
        Sample Evidence(Source source) =>
            new(source, random.Next()) { UsesInput = !Chance(WithoutInput), Column = Chance(BlankColumns) ? Column.Blank : Column.AsItIs };

        // Half of the copies pose as very good predictions, of which the data has too few kinds.
        Sample Copy(Source source) => Chance(0.5f)
            ? new Sample(source, random.Next()) { UsesInput = true }
            : new Sample(source, random.Next()) { UsesInput = true, Column = Column.Plddt, IsDistorted = Chance(0.5f) };

        // Careless side chains must be seen through whatever the column claims.
        Sample Spoiled(Source source) => Chance(CarelessInputs)
            ? Spoil(source, Spoiling.Careless) with { Column = (Column)random.Next(3), IsDistorted = Chance(0.5f) }
            : Spoil(source, Spoiling.Repacked) with { Column = Column.Blank, IsDistorted = true };
        Sample Spoil(Source source, Spoiling how) => new(source, random.Next())
        {
            UsesInput = true,
            Spoiling = how,
            Unspoiled = Chance(PartlySpoiled) ? random.NextSingle() / 2 : 0,
        };

        Sample[] samples =
        [
            .. _crystals.Select(source => Chance(SpoiledCrystals)
                ? Spoiled(source)
                : new Sample(source, random.Next()) { IsDistorted = Chance(recipe.DistortedCrystals) }),
            .. _copies.Where(_ => Chance(UsedCopies)).Select(Copy),
            .. _templates.Where(_ => Chance(UsedHomologues)).Select(targets => Evidence(targets[random.Next(targets.Length)])),
            .. _predictions.Select(source => Evidence(source) with { IsDistorted = Chance(DistortedPredictions) }),
            .. _natives.Where(_ => epoch >= recipe.Epochs - recipe.EpochsWithNatives).Select(source => new Sample(source, random.Next())),
        ];
        random.Shuffle(samples);
        bool guessesBridges = epoch >= recipe.EpochsOfTrueBridges;
        return Array.ConvertAll(samples, sample => sample with { HidesSulfurs = guessesBridges && !sample.UsesInput });
    }

    private static (string, Sample[]) Bare(string name, Source[] sources) =>
        (name, [.. sources.Select(source => new Sample(source) { HidesSulfurs = true })]);

    private static (string, Sample[])[] BothWays(string name, Source[] sources) =>
    [
        (name, [.. sources.Select(source => new Sample(source))]),
        ($"{name}, using the input", [.. sources.Select(source => new Sample(source) { UsesInput = true })]),
    ];

    private static (Source[] Fitted, Source[] LeftOut) Split(Source[] sources, int stride) =>
        ([.. sources.Where((_, index) => index % stride != stride - 1)], [.. sources.Where((_, index) => index % stride == stride - 1)]);

    private static IEnumerable<string> StructuresIn(string folder, string part) => Directory.Exists(Path.Combine(folder, part))
        ? Directory.GetFiles(Path.Combine(folder, part))
            .Where(path => InputName.Recognise(path)?.Format == InputFormat.Structure).Order(StringComparer.Ordinal)
        : [];

    private static Source[] NativesOf(Source[] predictions) => Array.ConvertAll(predictions, source => new Source(NativeOf(source.Path)));

    private static string NativeOf(string input) =>
        Path.Combine(Path.GetDirectoryName(Path.GetDirectoryName(input))!, "native", Path.GetFileName(input));

    /// <summary>Each file of <c>input</c> with its namesake in <c>native</c>, which is numbered alike.</summary>
    private static Source[] Paired(string folder, string part, bool isTemplate) =>
    [
        .. StructuresIn(folder, Path.Combine(part, "input")).Select(path =>
        {
            var truth = new Dictionary<ResidueId, TrueResidue>();
            foreach (Residue residue in Protein.Read(NativeOf(path)))
            {
                if (Protein.TruthOf(residue) is { } known)
                {
                    truth[residue.Id] = known;
                }
            }

            return new Source(path, truth, isTemplate);
        }),
    ];
}
