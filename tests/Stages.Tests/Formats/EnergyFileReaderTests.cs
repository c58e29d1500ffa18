using System.Text;
using SidechainLR.Stages.Formats;

namespace SidechainLR.Stages.Tests.Formats;

public sealed class EnergyFileReaderTests
{
    [Theory]
    [MemberData(nameof(Sample.Extensions), MemberType = typeof(Sample))]
    public void However_a_file_was_saved_it_reads_like_the_clean_one(string extension)
    {
        string text = Sample.Text(extension);
        string[] texts = [text, text.TrimEnd(), text.Replace("\n", "\r\n"), text.Replace('\n', '\r'), "\n" + text.Replace("\n", " \n\n"), text.Replace(' ', '\t'), "\uFEFF" + text, text + "\u001A"];
        foreach (string saved in texts)
        {
            Sample.AssertEnergies(Sample.Energies, Sample.Read(extension.ToUpperInvariant(), saved));
            Sample.AssertEnergies(Sample.Energies, Sample.Read(extension, Encoding.Unicode.GetBytes(saved)));
        }

        byte[] bytes = Encoding.UTF8.GetBytes(text);
        Sample.AssertEnergies(Sample.Energies, Sample.Read(extension + ".gz", [.. InputStreamsTests.Gzip(bytes[..33]), .. InputStreamsTests.Gzip(bytes[33..])]));
    }
}
