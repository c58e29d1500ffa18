using System.Collections.Concurrent;
using SidechainLR.Formats.Inputs;
using SidechainLR.Stages.Files;
using SidechainLR.Stages.Targets;

namespace SidechainLR.Stages.Parts;

/// <summary>The PATH of <c>--sequences</c>: one file for all structures, or a folder with a file named after each. Thread-safe.</summary>
internal sealed class SequenceSource(string path)
{
    private static readonly string[] Extensions = [".fa", ".fasta", ".ali", ".pir", ".aln", ".sto", ".a3m"];

    private readonly string _path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
    private readonly bool _isFolder = Directory.Exists(path);
    private readonly ConcurrentDictionary<string, ILookup<string, string>> _listings = [];

    /// <summary>The name of the structure that a file is for; null if its extension is that of no sequence file.</summary>
    public static string? StructureOf(string file)
    {
        string plain = InputName.WithoutCompression(Path.GetFileName(file));
        return Extensions.Contains(Path.GetExtension(plain), StringComparer.OrdinalIgnoreCase)
            ? Path.GetFileNameWithoutExtension(plain)
            : null;
    }

    /// <summary>Gives a structure its <see cref="Target.SequencePath"/>, or else its <see cref="Target.SequenceFault"/>.</summary>
    /// <remarks>For a structure in a subfolder, the same subfolder of the sequences comes first.</remarks>
    public Target Attach(Target target)
    {
        if (!target.IsStructure || !_isFolder)
        {
            return target.IsStructure ? target with { SequencePath = _path } : target;
        }

        Target Failing(string cause) => target with { SequenceFault = new InputException(target.FileName, null, cause) };
        string name = target.Input!.Target;
        try
        {
            string[] folders = [Path.Combine(_path, Path.GetDirectoryName(target.RelativePath)!), _path];
            string[] found = folders.Select(folder => Listing(folder)[name].ToArray()).FirstOrDefault(files => files.Length > 0) ?? [];
            return found switch
            {
                [string only] => target with { SequencePath = only },
                [] => Failing($"{_path} has no sequence file for it: expected {name} with one of {string.Join(' ', Extensions)}"),
                _ => Failing($"both {found[0]} and {Path.GetFileName(found[1])} could be its sequence; remove one"),
            };
        }
        catch (Exception fault) when (FileFaults.IsFileFault(fault))
        {
            return Failing($"{_path} cannot be searched for its sequence: {FileFaults.Describe(fault)}");
        }
    }

    private ILookup<string, string> Listing(string folder) => _listings.GetOrAdd(folder, _ =>
        (Directory.Exists(folder) ? Directory.GetFiles(folder) : [])
            .Where(file => StructureOf(file) is not null)
            .Order(StringComparer.Ordinal)
            .ToLookup(file => StructureOf(file)!));
}
