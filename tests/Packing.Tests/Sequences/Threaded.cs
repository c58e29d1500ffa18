using System.Text;
using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Sequences;

namespace SidechainLR.Packing.Tests.Sequences;

/// <summary>What a sequence file makes of a structure, without packing it.</summary>
internal static class Threaded
{
    /// <summary>The sequence of <see cref="Packed.Peptide"/>.</summary>
    public const string Own = "PQITLWQRPLVT";

    /// <summary>Copies of the peptide's first residues, far apart: "A12 B8" is a chain A of 12 residues and a chain B of 8.</summary>
    public static string Chains(string chains) => string.Concat(chains.Split(' ').Select((chain, copy) => Packed.EditAtoms(
        Packed.Filter(Packed.Peptide, line => Packed.NumberOf(line) <= int.Parse(chain[1..], provider: null)),
        line => Shifted($"{line[..21]}{chain[0]}{line[22..]}", 60 * copy))));

    public static string Shifted(string atom, float distance) =>
        Packed.MovedTo(atom, Packed.PositionOf(atom) + new Packing.Chemistry.Vec3(distance, 0, 0));

    public static StructureSource Source(string structure, PackingOptions? options = null) =>
        StructureSource.Read(
            new MemoryStream(Encoding.UTF8.GetBytes(structure)), "x.pdb", options ?? new PackingOptions(), new ReadOptions());

    public static SequenceFile File(string text, string name = "x.fasta") => new(name, Encoding.UTF8.GetBytes(text));

    /// <summary>Each part's chains, joined by '/', or the message of its failure. A space separates the parts.</summary>
    public static string Of(string structure, string sequences, string name = "x.fasta") => Of(Source(structure), File(sequences, name));

    public static string Of(StructureSource source, SequenceFile file)
    {
        string Attempt(Func<string> read)
        {
            try
            {
                return read();
            }
            catch (InputException fault)
            {
                return $"[{fault.Message}]";
            }
        }

        return Attempt(() => string.Join(' ', source.Designs(file).DefaultIfEmpty<INewSequence>(file)
            .Select(part => Attempt(() => Letters(source.Plan(part, model: null, new ReadOptions()))))));
    }

    public static string Letters(PlannedStructure planned) => string.Join('/', planned.Plan.Residues
        .Where(residue => residue.IsPeptide && residue.Role != ResidueRole.Dropped)
        .GroupBy(residue => residue.Id.Chain, (_, chain) => string.Concat(chain.Select(residue => residue.Target?.Letter ?? 'x'))));
}
