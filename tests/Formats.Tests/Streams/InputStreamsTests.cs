using System.IO.Compression;
using System.Text;
using SharpCompress.Compressors.BZip2;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Streams;

namespace SidechainLR.Formats.Tests.Streams;

public sealed class InputStreamsTests
{
    private const string Text = "MARKOV 1 2 1 1 0 2 0.5 0.25\n";

    public static TheoryData<string> Methods => ["gzip", "bzip2", "zip", "xz", "xz-crc32", "xz-sha256", "xz-blocks"];

    [Theory]
    [MemberData(nameof(Methods))]
    public void An_archive_is_told_by_its_content(string method) => Assert.Equal(Text, Open(Pack(method)));

    [Theory]
    [InlineData("gzip")]
    [InlineData("bzip2")]
    [InlineData("xz")]
    public void Every_member_is_read(string method) => Assert.Equal(Text + Text, Open([.. Pack(method), .. Pack(method)]));

    [Theory]
    [MemberData(nameof(Methods))]
    public void An_archive_cut_anywhere_is_refused(string method)
    {
        byte[] whole = Pack(method);
        for (int length = 6; length < whole.Length; length++)
        {
            Assert.Contains("cut short", Assert.Throws<InputException>(() => Open(whole[..length])).Message);
        }
    }

    [Theory]
    [InlineData("gzip")]
    [InlineData("bzip2")]
    [InlineData("xz")]
    public void A_cut_second_member_is_refused(string method)
    {
        byte[] member = Pack(method);
        for (int length = 1; length < member.Length; length++)
        {
            Assert.Throws<InputException>(() => Open([.. member, .. member[..length]]));
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_flipped_bit_never_changes_the_text_unnoticed(string method)
    {
        byte[] whole = Pack(method);
        for (int bit = 6 * 8; bit < whole.Length * 8; bit += 3)
        {
            byte[] damaged = [.. whole];
            damaged[bit / 8] ^= (byte)(1 << (bit % 8));
            Exception? fault = Record.Exception(() => Assert.Equal(Text, Open(damaged)));
            Assert.True(fault is null or InputException, $"bit {bit}: {fault}");
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_failure_of_the_disk_is_not_blamed_on_the_content(string method)
    {
        var failure = new IOException("disk");
        using var raw = new FailingStream(Pack(method)[..30], failure);
        Assert.Same(failure, Record.Exception(() => InputStreams.OpenText(raw, "x.uai").CopyTo(Stream.Null)));
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("utf-32")]
    [InlineData("utf-32BE")]
    public void Unicode_becomes_utf8_with_or_without_a_mark(string name)
    {
        var encoding = Encoding.GetEncoding(name);
        Assert.Equal("Asn é", Open(encoding.GetBytes("Asn é")));
        Assert.Equal("Asn é", Open(Gzip(encoding.GetBytes("\uFEFFAsn é"))));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(512)]
    [InlineData(20_000)]
    public void Zeros_may_follow_a_whole_gzip_file_and_nothing_else(int zeros)
    {
        byte[] whole = Pack("gzip");
        byte[] padding = new byte[zeros];

        Assert.Equal(Text, Open([.. whole, .. padding]));
        Assert.Throws<InputException>(() => Open([.. whole, .. padding, 1]));
        Assert.Throws<InputException>(() => Open([.. whole, 1, .. padding]));
        Assert.All(Enumerable.Range(3, whole.Length - 6), cut => Assert.Throws<InputException>(() => Open([.. whole[..cut], .. padding])));
    }

    [Fact]
    public void An_xz_filter_that_is_not_supported_is_named()
    {
        // "text", through xz --delta --lzma2.
        byte[] delta = Convert.FromBase64String("/Td6WFoAAAD/EtlBAgEDAQAhARZ5IMTuAQADdPET/AAAARQEZ6ZFCQZynnoBAAAAAABZWg==");

        Assert.Contains("the delta filter", Assert.Throws<InputException>(() => Open(delta)).Message);
    }

    [Fact]
    public void Nesting_has_a_limit()
    {
        Assert.Equal(Text, Open(Gzip(Gzip(Pack("xz")))));
        Assert.Contains("more than 3 times", Assert.Throws<InputException>(() => Open(Gzip(Gzip(Gzip(Pack("xz")))))).Message);
    }

    [Fact]
    public void Expansion_has_a_limit()
    {
        byte[] member = Gzip(Encoding.ASCII.GetBytes(new string(' ', 1 << 22)));
        using var bomb = new MemoryStream(Gzip(Gzip([.. Enumerable.Repeat(member, 200).SelectMany(bytes => bytes)])));
        Assert.Contains("expands", Assert.Throws<InputException>(() => InputStreams.OpenText(bomb, "x.uai").CopyTo(Stream.Null)).Message);
    }

    [Fact]
    public void A_zip_file_may_hold_companions_but_not_two_inputs()
    {
        Assert.Equal(Text, Open(Zip("README.md", "__MACOSX/._x.uai", "sets/x.uai")));
        Assert.Contains("holds 2", Assert.Throws<InputException>(() => Open(Zip("x.uai", "y.uai"))).Message);
        Assert.Contains("spreadsheet", Assert.Throws<InputException>(() => Open(Zip("[Content_Types].xml"))).Message);
    }

    internal static byte[] Gzip(byte[] bytes) => Through(bytes, packed => new GZipStream(packed, CompressionLevel.Optimal));

    private static byte[] Pack(string method) => method switch
    {
        "gzip" => Gzip(Encoding.ASCII.GetBytes(Text)),
        "bzip2" => Through(
            Encoding.ASCII.GetBytes(Text), packed => new BZip2Stream(packed, SharpCompress.Compressors.CompressionMode.Compress, false)),
        "zip" => Zip("x.uai"),

        // The text, packed by XZ Utils.
        "xz" => Convert.FromBase64String(
            "/Td6WFoAAATm1rRGAgAhAQwAAACPmEGcAQAbTUFSS09WIDEgMiAxIDEgMCAyIDAuNSAwLjI1CgCM9OcnkAfjMAABNByTGq2PH7bzfQEAAAAABFla"),
        "xz-crc32" => Convert.FromBase64String(
            "/Td6WFoAAAFpIt42AgAhAQwAAACPmEGcAQAbTUFSS09WIDEgMiAxIDEgMCAyIDAuNSAwLjI1CgC4qkOZAAEwHJffweuQQpkNAQAAAAABWVo="),
        "xz-sha256" => Convert.FromBase64String(
            "/Td6WFoAAArh+wyhAgAhAQwAAACPmEGcAQAbTUFSS09WIDEgMiAxIDEgMCAyIDAuNSAwLjI1"
            + "CgD0v2RmznEnQv8JlF4jFMn9jZMzFf0vTlg7nf7N/PmRgAABTBxt6UtoGJtLmgEAAAAAClla"),
        _ => Convert.FromBase64String(
            "/Td6WFoAAATm1rRGAgAhAQwAAACPmEGcAQAPTUFSS09WIDEgMiAxIDEgMAC/L9+0/H+c"
            + "zQIAIQEMAAAAj5hBnAEACyAyIDAuNSAwLjI1CgBfyMxAif1FVQACKBAkDAAAlB/oX7HEZ/sCAAAAAARZWg=="),
    };

    private static byte[] Through(byte[] bytes, Func<Stream, Stream> compress)
    {
        using var packed = new MemoryStream();
        using (Stream packer = compress(packed))
        {
            packer.Write(bytes);
        }

        return packed.ToArray();
    }

    private static byte[] Zip(params string[] names)
    {
        using var packed = new MemoryStream();
        using (var archive = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach (string name in names)
            {
                using Stream entry = archive.CreateEntry(name).Open();
                entry.Write(Encoding.ASCII.GetBytes(name.EndsWith("x.uai", StringComparison.Ordinal) ? Text : "other"));
            }
        }

        return packed.ToArray();
    }

    private static string Open(byte[] bytes)
    {
        using Stream text = InputStreams.OpenText(new MemoryStream(bytes), "x.uai.zip");
        using var copy = new MemoryStream();
        text.CopyTo(copy);
        return Encoding.UTF8.GetString(copy.ToArray());
    }

    private sealed class FailingStream(byte[] start, Exception failure) : ForwardStream
    {
        private int _next;

        public override int Read(Span<byte> buffer)
        {
            buffer[0] = _next < start.Length ? start[_next++] : throw failure;
            return 1;
        }
    }
}
