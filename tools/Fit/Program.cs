using SidechainLR.Formats.Inputs;

namespace SidechainLR.Fit;

internal static class Program
{
    private const string Usage = """
        Fits the packing energy to the side chains of X-ray structures.

            SidechainLR.Fit STRUCTURES_DIR WEIGHTS_FILE [--validate]

        --validate leaves every seventh structure out of the fit, and reports accuracy on those.
        """;

    private static int Main(string[] args)
    {
        if (args is not ([_, _] or [_, _, "--validate"]) || !Directory.Exists(args[0]))
        {
            Console.Error.WriteLine(Usage);
            return 2;
        }

        try
        {
            string[] paths =
                [.. Directory.GetFiles(args[0]).Where(path => InputName.Recognise(path)?.Format == InputFormat.Structure).Order(StringComparer.Ordinal)];
            if (paths.Length == 0)
            {
                throw new FileNotFoundException($"{args[0]} holds no PDB or mmCIF file.");
            }

            // Every second structure is used once more, distorted.
            bool IsLeftOut(int index) => args.Length == 3 && index % 7 == 3;
            Protein[] proteins =
            [
                .. paths.Select((path, index) => new Protein(path, IsLeftOut(index))),
                .. paths.Index().Where(entry => entry.Index % 2 == 0).Select(entry => new Protein(entry.Item, IsLeftOut(entry.Index), new Random(entry.Index))),
            ];
            File.WriteAllBytes(args[1], new Fitter(proteins, Console.Error).Fit().Save());
            return 0;
        }
        catch (Exception fault) when (fault is InputException or IOException or UnauthorizedAccessException)
        {
            Console.Error.WriteLine(fault.Message);
            return 1;
        }
    }
}
