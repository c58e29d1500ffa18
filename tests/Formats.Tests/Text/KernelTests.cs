using System.Globalization;
using System.Runtime.Intrinsics;
using System.Text;
using System.Text.RegularExpressions;
using SidechainLR.Formats.Readers;
using SidechainLR.Formats.Text;

namespace SidechainLR.Formats.Tests.Text;

/// <summary>Each kernel against a plain loop or the framework's own function.</summary>
public sealed unsafe class KernelTests
{
    private readonly Random _random = new(1);

    [Fact]
    public void Masks_and_counts_match_plain_loops()
    {
        for (int round = 0; round < 500; round++)
        {
            string text = Draw(round % 3 == 0 ? "01.e-+E/x:, \t\r\n\0" : round % 3 == 1 ? "0123456789., \n" : "0", 300) + Draw("01", 100);
            int length = _random.Next(200);
            int most = _random.Next(60);
            int period = _random.Next(1, 9);
            ulong Mask(Func<char, bool> wanted) =>
                Enumerable.Range(0, 64).Aggregate(0UL, (mask, at) => mask | (wanted(text[10 + at]) ? 1UL << at : 0));
            fixed (byte* start = &Encoding.ASCII.GetBytes(text)[10])
            {
                Assert.Equal(Mask(" \t\r\n,".Contains), ByteMasks.Separators(start, Vector256.Create((byte)',')));
                Assert.Equal(Mask("0123456789.+-eE".Contains), ByteMasks.Numerals(start));
                Assert.Equal(Mask(each => each == '.'), ByteMasks.Equal(start, (byte)'.'));
                Assert.Equal(
                    Enumerable.Range(10, length).Count(at => text[at] == '\r' || (text[at] == '\n' && text[at - 1] != '\r')),
                    ByteMasks.CountLines(start, length));
                Assert.Equal(
                    Enumerable.Range(10, length).TakeWhile(at => text[at] == text[at - period]).Count(),
                    ByteMasks.PeriodicLength(start, period, length));

                Match[] tokens = [.. Regex.Matches(text[10..][..length], "[^ \t\r\n,]+")
                    .TakeWhile(
                        token => Regex.IsMatch(token.Value, "^[-+.0-9eE]{1,63}$")
                            && ((token.Index + token.Length) % 64 != 0 || token.Index + token.Length < length)).Take(most)];
                Assert.Equal(
                    (tokens.Length, tokens.Length == 0 ? 0 : tokens[^1].Index + tokens[^1].Length),
                    ByteMasks.CountNumerals(start, length, (byte)',', most));
            }
        }
    }

    [Fact]
    public void Short_decimals_are_correctly_rounded_and_nothing_else_is_taken()
    {
        for (int round = 0; round < 20_000; round++)
        {
            string token = Draw(round % 4 == 0 ? "0123456789.e/:-" : "01234567899.", _random.Next(18));
            fixed (byte* bytes = Encoding.ASCII.GetBytes(Draw("9.-", 16) + token))
            {
                bool taken = ShortDecimal.TryParse(bytes + 16 + token.Length, token.Length, round & 1, out double value, out uint point);
                Assert.Equal(token.Length <= 15 && Regex.IsMatch(token, @"^(\d+\.?\d*|\.\d+)$"), taken);
                if (taken)
                {
                    Assert.Equal(Parse((round & 1) == 1 ? "-" + token : token), value);
                    Assert.Equal(token.Contains('.') ? token.Length - 1 - token.IndexOf('.') : 0, ShortDecimal.MostDecimals(point));
                }
            }
        }
    }

    [Fact]
    public void Any_decimal_is_correctly_rounded()
    {
        for (int round = 0; round < 20_000; round++)
        {
            string token = round % 4 == 0 ? Draw("0199.eE+-,/:", _random.Next(1, 12))
                : $"{Draw("+-0", 1)}{Draw("0123456789", _random.Next(25))}.{Draw("00123456789", _random.Next(25))}"
                    + $"e{_random.Next(-350, 350) / _random.Next(1, 30)}";
            bool valid = double.TryParse(token, NumberStyles.Float, CultureInfo.InvariantCulture, out double expected);
            Assert.Equal(
                (token, valid, expected),
                (token, DecimalText.TryParse(Encoding.ASCII.GetBytes(token), out DecimalText number), number.Value));
            Assert.True(
                !Entries.TryParseOrdinaryWeight(Encoding.ASCII.GetBytes(token), out double weight) || (valid && weight == expected), token);
        }
    }

    [Fact]
    public void Logarithms_match_the_scalar_one_and_do_not_depend_on_their_place()
    {
        for (int length = 0; length < 40; length++)
        {
            double[] weights =
                [.. Enumerable.Range(0, length + 1).Select(at => at % 7 < 2 ? at % 7 : Math.Exp((_random.NextDouble() - 0.9) * 600))];
            double[] energies = [.. weights];
            fixed (double* first = energies)
            {
                NegativeLog.InPlace(first, length);
            }

            Assert.Equal([.. weights[..length].Select(NegativeLog.Of), weights[length]], energies);
            Assert.All(weights, weight => Assert.Equal(-Math.Log(weight), NegativeLog.Of(weight), 1e-12));
        }
    }

    [Theory]
    [InlineData((int)EntryMeaning.Energy)]
    [InlineData((int)EntryMeaning.LogWeight)]
    [InlineData((int)EntryMeaning.Weight)]
    public void A_run_of_entries_matches_one_token_at_a_time(int meaningNumber)
    {
        var meaning = (EntryMeaning)meaningNumber;
        string[] shapes =
        [
            "0", "1", "1.0000", "1.00001", "10", "0.000001", "37.529", "2.5e-7", "3e-525", "0.12345678901234567", new string('7', 70),
            meaning == EntryMeaning.Weight ? "+4" : "-0.7245",
        ];
        for (int round = 0; round < 300; round++)
        {
            var text = new StringBuilder();
            var expected = new List<double>();
            for (int run = 0; run < 12; run++)
            {
                string token = shapes[_random.Next(shapes.Length)];
                string gap = _random.GetItems([" ", ",", ",\n", "\r\n", new string(' ', 70)], 1)[0];
                int repeats = _random.Next(2) == 0 ? 1 : _random.Next(50);
                Assert.True(Entries.TryConvert(Encoding.ASCII.GetBytes(token), meaning, out double energy, out _));
                text.Insert(text.Length, token + gap, repeats);
                expected.AddRange(Enumerable.Repeat(energy, repeats));
            }

            using var block = new TextBlock();
            block.End += Encoding.ASCII.GetBytes(text.ToString(), block.Bytes.AsSpan(TextBlock.Start));
            int position = TextBlock.Start;
            int split = _random.Next(expected.Count);
            double[] table = new double[expected.Count + 1];
            var parser = new NumberRun(meaning, (byte)',');
            Assert.Equal(split, parser.Parse(block, ref position, table.AsSpan(0, split)));
            Assert.False(table.AsSpan(split).ContainsAnyExcept(0));
            Assert.Equal(expected.Count - split, parser.Parse(block, ref position, table.AsSpan(split)));
            Assert.Equal([.. expected, 0], table);
        }
    }

    [Fact]
    public void Unlisted_entries_get_the_default()
    {
        for (int length = 0; length < 20; length++)
        {
            double[] table = _random.GetItems([double.NaN, 1, double.PositiveInfinity], length);
            double[] expected = Array.ConvertAll(table, entry => double.IsNaN(entry) ? 7 : entry);
            Unlisted.Replace(table, 7);
            Assert.Equal(expected, table);
        }
    }

    [Theory]
    [InlineData(',')]
    [InlineData('\t')]
    [InlineData(' ')]
    public void A_row_splits_like_a_string(char delimiter)
    {
        var row = new TableRow();
        for (int round = 0; round < 2000; round++)
        {
            string line = Draw(round % 2 == 0 ? "ab1,\t " : $"ab1{delimiter}", _random.Next(80));
            Assert.True(row.Split(Encoding.ASCII.GetBytes(line + Draw("a, \"", 65)), 0, line.Length, (byte)delimiter));
            string[] expected = delimiter == ' '
                ? line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries)
                : line.Split(delimiter, StringSplitOptions.TrimEntries);
            Assert.Equal(expected, Enumerable.Range(0, row.Count).Select(column => Names.Decode(row[column])));
        }
    }

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private string Draw(string alphabet, int length) => new(_random.GetItems<char>(alphabet, length));
}
