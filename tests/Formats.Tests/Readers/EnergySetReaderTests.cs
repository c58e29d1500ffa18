using System.Globalization;
using System.Text;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Tests.Streams;

namespace SidechainLR.Formats.Tests.Readers;

public sealed class EnergySetReaderTests
{
    [Theory]
    [MemberData(nameof(Sample.Extensions), MemberType = typeof(Sample))]
    public void However_a_file_was_saved_it_reads_like_the_clean_one(string extension)
    {
        string text = Sample.Text(extension);
        string[] texts =
        [
            text, text.TrimEnd(), text.Replace("\n", "\r\n"), text.Replace('\n', '\r'), "\n" + text.Replace("\n", " \n\n"),
            text.Replace(' ', '\t'), "\uFEFF" + text, text + "\u001A",
        ];
        foreach (string saved in texts)
        {
            Sample.AssertEnergies(Sample.Energies, Sample.Read(extension.ToUpperInvariant(), saved));
            Sample.AssertEnergies(Sample.Energies, Sample.Read(extension, Encoding.Unicode.GetBytes(saved)));
        }

        byte[] bytes = Encoding.UTF8.GetBytes(text);
        Sample.AssertEnergies(
            Sample.Energies,
            Sample.Read(extension + ".gz", [.. InputStreamsTests.Gzip(bytes[..33]), .. InputStreamsTests.Gzip(bytes[33..])]));
    }

    [Theory]
    [MemberData(nameof(Sample.Extensions), MemberType = typeof(Sample))]
    public void A_failed_download_is_refused_by_name(string extension)
    {
        Sample.AssertRefused(extension, "", 1, "empty");
        Sample.AssertRefused(extension, "\n<!DOCTYPE html>\n<html><title>404</title></html>", 1, "HTML");
        Sample.AssertRefused(extension, "version https://git-lfs.github.com/spec/v1\n", 1, "Git LFS");
        Sample.AssertRefused(extension, new string('\0', 600), 1, "binary or damaged");
    }

    [Theory]
    [InlineData(".uai", "MARKOV 2 90000 90000 1 2 0 1 8100000000")]
    [InlineData(".uai", "MARKOV 2 9000 9000 1 2 0 1 81000000 1")]
    [InlineData(".uai", "MARKOV 1 3000000000 0")]
    [InlineData(".uai", "MARKOV 3000000000 2")]
    [InlineData(".uai", "MARKOV 1 2 3000000000 1 0")]
    [InlineData(".uai.gz", "MARKOV 2 16000 16000 2 2 0 1 2 0 1")]
    [InlineData(".wcsp", "p 2 60000 1 9 60000 60000 2 0 1 0 0")]
    [InlineData(".wcsp", "p 2 9 1 9 9 9 2 0 1 0 3000000000")]
    [InlineData(".cfn", "{{p <9}[60000 60000][{[0 1] 0 []}]}")]
    [InlineData(".cfn.gz", "{{p <9}[16000 16000][{[0 1] [1]}]}")]
    [InlineData(".dat", "data; param num_nodes := 3000000000;")]
    public void A_tiny_file_that_declares_a_huge_set_is_refused_without_allocating(string extension, string text)
    {
        byte[] bytes = extension.EndsWith(".gz", StringComparison.Ordinal)
            ? InputStreamsTests.Gzip(Encoding.ASCII.GetBytes(text))
            : Encoding.ASCII.GetBytes(text);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Matches("limit|cut short", Assert.Throws<InputException>(() => Sample.Read(extension, bytes)).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8 << 20);
    }

    [Theory]
    [InlineData(".uai", "MARKOV 1 1 1 1 0 1 ", 70_000)]
    [InlineData(".cfn", "{{p <9} [1] [{[0] [", 300_000)]
    [InlineData(".csv", "A,0,,,1\nA,1,,,1\nA,2,,,", 300_000)]
    public void A_token_has_a_limit(string extension, string start, int length) =>
        Assert.Contains(
            "longer than 65,536 bytes",
            Assert.Throws<InputException>(() => Sample.Read(extension, start + new string('1', length))).Message);

    [Fact]
    public void Memory_is_reserved_before_it_is_allocated()
    {
        var refusal = new InsufficientMemoryException();
        var options = new ReadOptions { Reserve = bytes => _ = bytes < 8 * 3000 * 3000 ? 0 : throw refusal };
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Same(refusal, Record.Exception(() => Sample.Read(".cfn", "{{p <9} [3000 3000] [{[0 1] 0 []}]}", options)));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8 << 20);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Cancellation_stops_a_read_midway(int threads)
    {
        using var stop = new CancellationTokenSource();
        void StopHalfway(long bytes)
        {
            if (bytes > 3 << 20)
            {
                stop.Cancel();
            }
        }

        var options = new ReadOptions { Threads = threads, Cancellation = stop.Token, Reserve = StopHalfway };
        Assert.Throws<OperationCanceledException>(() => Sample.Read(".cfn", LargeText(".cfn", out _), options));
    }

    [Theory]
    [InlineData(".cfn")]
    [InlineData(".uai")]
    public void Threads_change_neither_the_energies_nor_the_fault(string extension)
    {
        string text = LargeText(extension, out double[] expected);
        foreach (int threads in (int[])[1, 2, 5])
        {
            NamedEnergySet named = Sample.Read(extension, text, new ReadOptions { Threads = threads });
            Assert.True(
                expected.Zip(
                    named.Energies.Pairs.SelectMany(table => table.Values.ToArray())).Count(pair =>
                        Math.Abs(pair.First - pair.Second) < 1e-12) == expected.Length);
            Assert.Equal(extension == ".cfn" ? 1 : 0, named.Warnings.Count);
        }

        var random = new Random(2);
        foreach (string damage in (string[])["1.2.3", "x", "-1e200", "--1"])
        {
            // Two faults and a cut, of which only the first may be named.
            int at = text.IndexOf('\n', random.Next(text.Length / 2, text.Length - 100_000));
            at = text.IndexOf("0.25 ", at, StringComparison.Ordinal);
            string damaged = $"{text[..at]}{damage} 1..2 {text[at..^50]}";
            foreach (int threads in (int[])[1, 2, 5])
            {
                InputException fault =
                    Assert.Throws<InputException>(() => Sample.Read(extension, damaged, new ReadOptions { Threads = threads }));
                Assert.Equal(text.AsSpan(0, at).Count('\n') + 1, fault.Line);
                Assert.Contains($"'{damage}'", fault.Cause);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Sample.Extensions), MemberType = typeof(Sample))]
    public void Fuzzed_input_gives_a_problem_or_a_located_error(string extension)
    {
        string[] pieces =
        [
            "0", "1", "-1", "2", "7000", "99999999999999999999", "1e999", "-", ".", "nan", "inf", " ", "\n", "\r", "\t", ",", ";", "\"",
            "[", "]", "{", "}", "#", "//", ":=", "a", "é", "\0", "x0",
        ];
        var random = new Random(3);
        int problems = 0;
        for (int round = 0; round < 2500; round++)
        {
            string text = Sample.Text(extension);
            for (int edits = random.Next(1, 5); edits > 0; edits--)
            {
                int at = random.Next(text.Length + 1);
                int from = random.Next(text.Length + 1);
                string inserted = random.Next(5) == 0
                    ? text[from..Math.Min(text.Length, from + random.Next(40))]
                    : pieces[random.Next(pieces.Length)];
                text = text[..at] + inserted + text[Math.Min(text.Length, at + random.Next(random.Next(8) == 0 ? 300 : 3))..];
            }

            Exception? fault = Record.Exception(() => AssertSound(Sample.Read(extension, text)));
            Assert.True(fault is null or InputException { Line: >= 1 }, $"{text}\n{fault}");
            problems += fault is null ? 1 : 0;
        }

        Assert.InRange(problems, 10, 2400);
    }

    private static void AssertSound(NamedEnergySet named)
    {
        int[] last = [.. Enumerable.Range(0, named.Energies.PositionCount).Select(position => named.Energies.RotamerCount(position) - 1)];
        Assert.True(named.Energies.EnergyOf(last) > double.NegativeInfinity);
        Assert.NotEmpty(named.PositionName(last.Length - 1) + named.RotamerName(last.Length - 1, last[^1]));
        Assert.DoesNotContain(named.Energies.Pairs, table => table.Values.Contains(double.NaN));
    }

    // A chain of tables, some 3 MB of runs, short decimals and exponents, with CR LF line ends.
    private static string LargeText(string extension, out double[] energies)
    {
        const int Tables = 60;
        const int Size = 100;
        bool cfn = extension == ".cfn";
        var random = new Random(1);
        var values = new List<double>();
        string sizes = string.Join(' ', Enumerable.Repeat(Size, Tables + 1));
        var text = new StringBuilder(
            cfn
                ? $"[[p <1000] [{sizes}] ["
                : $"MARKOV {Tables + 1} {sizes} {Tables} "
                    + $"{string.Concat(Enumerable.Range(0, Tables).Select(table => $"2 {table} {table + 1} "))}");
        for (int table = 0; table < Tables; table++)
        {
            text.Append(cfn ? $"[[{table} {table + 1}] [" : $"{Size * Size} ");
            for (int entry = 0; entry < Size * Size; entry++)
            {
                double value = entry % 90 < 40 ? 0.25 : entry % 50 == 0 ? 2.5e-9 : random.Next(1, 9999) / 100.0;
                text.Append(CultureInfo.InvariantCulture, $"{value}").Append(
                    entry % 20 == 19 ? (cfn && entry % 7 == 0 ? "\r\n# 1 2\r\n" : "\r\n") : " ");
                values.Add(cfn ? value : -Math.Log(value));
            }

            text.Append(cfn ? "]]" : "");
        }

        energies = [.. values];
        return text.Append(cfn ? "]]" : "").ToString();
    }
}
