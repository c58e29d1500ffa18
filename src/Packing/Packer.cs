using System.Text;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Text;
using SidechainLR.Packing.Models;
using SidechainLR.Packing.Sequences;
using SidechainLR.Solver;

namespace SidechainLR.Packing;

/// <summary>Places the side chains of a structure. Calls share no state, and may run side by side.</summary>
public static class Packer
{
    // What messages call the inputs, which have no file names here.
    private const string StructureName = "structure";
    private const string SequenceName = "sequence";

    /// <summary>Packs the text of a PDB, mmCIF, PQR or PDBQT file.</summary>
    /// <param name="structure">The text itself, not a path.</param>
    /// <param name="options">By default, every side chain is packed.</param>
    /// <param name="cancellation">Ends the call with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="PackingException">The structure or the sequence is at fault, or an option matches no residue.</exception>
    /// <exception cref="ArgumentException">An option is malformed, or contradicts another.</exception>
    public static PackingResult PackText(string structure, PackingOptions? options = null, CancellationToken cancellation = default)
    {
        using var bytes = new MemoryStream(Encoding.UTF8.GetBytes(structure));
        return PackStream(bytes, options, cancellation);
    }

    /// <summary>Packs the bytes of such a file or of BinaryCIF, which may be compressed.</summary>
    /// <param name="structure">Read to its end, and left open. It need not seek.</param>
    /// <param name="options">By default, every side chain is packed.</param>
    /// <param name="cancellation">Ends the call with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="PackingException">The structure or the sequence is at fault, or an option matches no residue.</exception>
    /// <exception cref="ArgumentException">An option is malformed, or contradicts another.</exception>
    public static PackingResult PackStream(Stream structure, PackingOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(structure);
        options ??= new PackingOptions();
        SequenceFile? sequence = options.Sequence is { } text ? new SequenceFile(SequenceName, Encoding.UTF8.GetBytes(text)) : null;
        return Pack(structure, StructureName, sequence, options, cancellation);
    }

    /// <summary>As <see cref="PackStream"/>, with file names for the messages. The sequence of the options is not used.</summary>
    internal static PackingResult Pack(
        Stream structure, string fileName, SequenceFile? sequence, PackingOptions options, CancellationToken cancellation)
    {
        options.Validate();
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Threads, 1);
        try
        {
            var resources = new ReadOptions { Threads = options.Threads, Cancellation = cancellation };
            var source = StructureSource.Read(structure, fileName, options, resources);
            if (source.Models.Count == 0)
            {
                return Solve(source.Plan(sequence, model: null, resources), resources);
            }

            int[] models = [.. Enumerable.Range(0, source.Models.Count)];
            PackingResult[] results = Array.ConvertAll(models, model => Solve(source.Plan(sequence, model, resources), resources));
            string rawText = Latin1Text.TextOf(output => source.Join(output, models, results.Select(result => result.RawText)));
            return PackingResult.OfModels(rawText, results, source.Models);
        }
        catch (InputException fault)
        {
            throw new PackingException(fault.Message, fault);
        }
    }

    private static PackingResult Solve(PlannedStructure planned, ReadOptions resources)
    {
        var problem = new PackingProblem(planned, resources);
        var solver = new SolverOptions { TimeLimit = planned.Options.TimeLimit, Threads = resources.Threads };
        Solution solution = GmecSolver.Solve(problem.Energies.Energies, solver, cancellation: resources.Cancellation);
        resources.Cancellation.ThrowIfCancellationRequested();
        Assignment best = solution.Best ?? throw new PackingException($"{planned.FileName}: no packing with a finite energy was found");
        PackedModel model = problem.Build(best.Rotamers);
        string rawText = Latin1Text.TextOf(output => problem.Write(output, [model]));
        return new PackingResult(
            rawText, best.Energy, solution.Status == SolveStatus.Optimal, model.Residues, problem.WarningsAbout(model));
    }
}
