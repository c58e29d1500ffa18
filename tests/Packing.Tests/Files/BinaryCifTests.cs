using System.Buffers;
using System.Runtime.InteropServices;
using MessagePack;
using SidechainLR.Formats.Cif;
using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Files;
using Map = System.Collections.Generic.Dictionary<string, object?>;

namespace SidechainLR.Packing.Tests.Files;

public sealed class BinaryCifTests
{
    private const int Int8 = 1;
    private const int Int32 = 3;
    private const int Float32 = 32;

    private static readonly IReadOnlyList<Residue> Peptide =
        Packed.Parse(Packed.Filter(Packed.Peptide, line => Packed.NumberOf(line) <= 3));

    [Fact]
    public void It_is_read_like_its_text_and_written_as_mmCIF()
    {
        PackingResult packed = Packer.PackStream(new MemoryStream(Damage.Gzip(Sample())));

        Assert.Equal(OtherFormatTests.Atoms(Peptide), OtherFormatTests.Atoms(Read(Sample()).Residues));
        Assert.Equal(["PRO", "GLN", "ILE"], Packed.Parse(packed.Text).Select(residue => residue.Name));
        Assert.Contains("_struct.title\n;Müller's \"test\"\n;\n", packed.Text);
        Assert.Contains("BinaryCIF is written as mmCIF text", packed.Warnings);
    }

    [Fact]
    public void Each_encoding_gives_its_values()
    {
        Map quantised = Step("IntervalQuantization", ("min", 1), ("max", 2), ("numSteps", 3));
        Map masked = Column("x", Data<int>([7, 8, 9], Int32));
        masked["mask"] = Data<sbyte>([0, 1, 2], Int8);

        Assert.Equal("1 -3 128 -130", Decode(Column("x", Data<sbyte>([1, -3, 127, 1, -128, -2], Int8, Step("IntegerPacking"))), 4));
        Assert.Equal(
            "11 12 13 18", Decode(Column("x", Data<int>([1, 3, 5, 1], Int32, Step("Delta", ("origin", 10)), Step("RunLength"))), 4));
        Assert.Equal("1.20 -0.05", Decode(Column("x", Data<int>([120, -5], Int32, Step("FixedPoint", ("factor", 100)))), 2));
        Assert.Equal("1 1.5 2", Decode(Column("x", Data<int>([0, 1, 2], Int32, quantised)), 3));
        Assert.Equal("1.1", Decode(Column("x", Data<float>([1.1f], Float32)), 1));
        Assert.Equal("7 . ?", Decode(masked, 3));
        Assert.Equal("a 'b c' a O5' '_x' 'loop_'", Decode(Texts("x", ["a", "b c", "a", "O5'", "_x", "loop_"]), 6));
    }

    [Fact]
    public void A_broken_file_is_refused_or_read_but_never_crashes()
    {
        var random = new Random(14);
        byte[] whole = Sample();
        for (int trial = 0; trial < 3000; trial++)
        {
            byte[] broken = [.. whole];
            broken[random.Next(broken.Length)] = (byte)random.Next(256);
            Exception? fault = Record.Exception(() => Read(broken));
            Assert.True(fault is null or InputException, $"trial {trial}: {fault}");
        }

        Assert.All(Enumerable.Range(20, whole.Length - 20), length =>
            Assert.Contains("cut short", Assert.Throws<InputException>(() => Read(whole[..length])).Message));
    }

    private static StructureFile Read(byte[] content) => StructureFile.Read(new MemoryStream(content), "x.bcif", null, new ReadOptions());

    private static string Decode(Map column, int rows) =>
        string.Join(' ', Enumerable.Range(0, rows).Select(BinaryCifColumn.Decode(MessageValue.Parse(Serialise(column)), rows)));

    private static byte[] Sample()
    {
        (Residue Residue, Atom Atom)[] atoms = [.. Peptide.SelectMany(residue => residue.Atoms.Select(atom => (residue, atom)))];
        Map Coordinate(string name, Func<Atom, float> of) => Column(
            name, Data<int>([.. atoms.Select(at => (int)Math.Round(1000 * of(at.Atom)))], Int32, Step("FixedPoint", ("factor", 1000))));
        Map[] columns =
        [
            Column("id", Data<int>([1, atoms.Length], Int32, Step("Delta", ("origin", 0)), Step("RunLength"))),
            Texts("label_atom_id", [.. atoms.Select(at => at.Atom.Name)]),
            Texts("label_comp_id", [.. atoms.Select(at => at.Residue.Name)]),
            Texts("label_asym_id", [.. atoms.Select(at => at.Residue.Id.Chain)]),
            Column("label_seq_id", Data<sbyte>([.. atoms.Select(at => (sbyte)at.Residue.Id.Number)], Int8, Step("IntegerPacking"))),
            Coordinate("Cartn_x", atom => atom.Position.X),
            Coordinate("Cartn_y", atom => atom.Position.Y),
            Coordinate("Cartn_z", atom => atom.Position.Z),
        ];
        Map[] categories =
        [
            new() { ["name"] = "_struct", ["rowCount"] = 1, ["columns"] = new[] { Texts("title", ["Müller's \"test\""]) } },
            new() { ["name"] = "_atom_site", ["rowCount"] = atoms.Length, ["columns"] = columns },
        ];
        return Serialise(
            new Map { ["dataBlocks"] = new[] { new Map { ["header"] = "X", ["categories"] = categories } }, ["version"] = "0.3.0" });
    }

    private static Map Column(string name, Map data) => new() { ["name"] = name, ["data"] = data, ["mask"] = null };

    private static Map Step(string kind, params (string Name, object Value)[] members) =>
        new(members.Select(member => KeyValuePair.Create(member.Name, (object?)member.Value))) { ["kind"] = kind };

    private static Map Data<T>(T[] values, int type, params Map[] steps)
        where T : struct => new()
        {
            ["data"] = MemoryMarshal.AsBytes(values.AsSpan()).ToArray(),
            ["encoding"] = (Map[])[.. steps, Step("ByteArray", ("type", type))],
        };

    private static Map Texts(string name, string[] values)
    {
        string[] distinct = [.. values.Distinct()];
        Map offsets =
            Data<int>([.. Enumerable.Range(0, distinct.Length + 1).Select(count => distinct[..count].Sum(text => text.Length))], Int32);
        Map indices = Data(Array.ConvertAll(values, value => Array.IndexOf(distinct, value)), Int32);
        Map step = Step(
            "StringArray",
            ("stringData", string.Concat(distinct)),
            ("offsets", offsets["data"]!),
            ("offsetEncoding", offsets["encoding"]!),
            ("dataEncoding", indices["encoding"]!));
        return Column(name, new Map { ["data"] = indices["data"], ["encoding"] = new[] { step } });
    }

    private static byte[] Serialise(Map document)
    {
        var bytes = new ArrayBufferWriter<byte>();
        MessagePackSerializer.Serialize<object>(bytes, document);
        return bytes.WrittenSpan.ToArray();
    }
}
