using System.Text;
using SidechainLR.Formats.Inputs;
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

    /// <summary>Packs the text of a PDB or mmCIF file.</summary>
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

    /// <summary>Packs the bytes of a PDB or mmCIF file, which may be compressed.</summary>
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

    /// <summary>As <see cref="PackStream"/>, for inputs that have names.</summary>
    internal static PackingResult Pack(
        Stream structure, string name, SequenceFile? sequence, PackingOptions options, CancellationToken cancellation)
    {
        options.Validate();
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Threads, 1);
        try
        {
            var resources = new ReadOptions { Threads = options.Threads, Cancellation = cancellation };
            var problem = new PackingProblem(PlannedStructure.Read(structure, name, sequence, options, resources), resources);
            return Solve(problem, options, cancellation);
        }
        catch (InputException fault)
        {
            throw new PackingException(fault.Message, fault);
        }
    }

    private static PackingResult Solve(PackingProblem problem, PackingOptions options, CancellationToken cancellation)
    {
        var solver = new SolverOptions { TimeLimit = options.TimeLimit, Threads = options.Threads };
        Solution solution = GmecSolver.Solve(problem.Energies.Energies, solver, cancellation: cancellation);
        cancellation.ThrowIfCancellationRequested();
        Assignment best = solution.Best ?? throw new PackingException("no packing with a finite energy was found");
        PackedModel model = problem.Build(best.Rotamers);
        using var output = new MemoryStream();
        problem.Write(output, [model]);
        string text = Encoding.Latin1.GetString(output.GetBuffer(), 0, (int)output.Length);
        return new PackingResult(text, solution, model.Residues, problem.WarningsAbout(model));
    }
}
