using System.IO.Compression;
using System.Text;

namespace SidechainLR.Packing.Tests;

public sealed class PackerTests
{
    [Fact]
    public void One_call_gives_what_the_pipelines_steps_give()
    {
        var steps = new Packed(Packed.Toxin);

        PackingResult result = Packer.PackText(Packed.Toxin, new PackingOptions { Threads = 2 });

        Assert.True(result.IsOptimal);
        Assert.Equal(steps.Text, result.Text);
        Assert.Equal(steps.Energy, result.Energy);
        Assert.Equal(steps.Model.Residues, result.Residues);
    }

    [Fact]
    public void A_stream_may_be_compressed_and_stays_open()
    {
        using var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, CompressionLevel.Fastest, leaveOpen: true))
        {
            gzip.Write(Encoding.UTF8.GetBytes(Packed.Peptide));
        }

        bytes.Position = 0;

        Assert.Equal(Packer.PackText(Packed.Peptide).Text, Packer.PackStream(bytes).Text);
        Assert.True(bytes.CanRead);
    }

    [Fact]
    public void A_sequence_and_mutations_reach_the_residues_and_warnings_reach_the_caller()
    {
        var options = new PackingOptions { Sequence = "PQITAWQRPLVT", Mutations = ["A:2:TRP"], AltLoc = "Z" };

        PackingResult result = Packer.PackText(Packed.Peptide, options);

        Assert.Equal("PRO TRP ILE THR ALA", string.Join(' ', result.Residues.Take(5).Select(residue => residue.AminoAcid)));
        Assert.Equal(("A", 2), (result.Residues[1].Chain, result.Residues[1].Number));
        Assert.NotNull(result.Residues[1].Chi2);
        Assert.Null(result.Residues[1].Chi3);
        Assert.Contains(result.Warnings, warning => warning.Contains("alternate location 'Z'", StringComparison.Ordinal));
    }

    [Fact]
    public void Text_outside_ASCII_passes_through() =>
        Assert.Contains("1.5 Å, χ angles", Packer.PackText("REMARK 999 1.5 Å, χ angles\n" + Packed.Peptide).Text);

    [Fact]
    public void Each_kind_of_fault_has_its_exception()
    {
        Assert.StartsWith("structure: no atoms found", Assert.Throws<PackingException>(() => Packer.PackText("model.pdb")).Message);
        Assert.Throws<PackingException>(() => Packer.PackText(Packed.Peptide, new PackingOptions { Mutations = ["B:1:TRP"] }));
        Assert.Throws<ArgumentException>(() => Packer.PackText(Packed.Peptide, new PackingOptions { Mutations = ["nonsense"] }));
        Assert.Throws<ArgumentOutOfRangeException>(() => Packer.PackText(Packed.Peptide, new PackingOptions { Threads = 0 }));
        Assert.ThrowsAny<OperationCanceledException>(() => Packer.PackText(Packed.Peptide, null, new CancellationToken(canceled: true)));
    }
}
