using SidechainLR.Formats.Inputs;

namespace SidechainLR.Fit;

internal static class Program
{
    private const string Usage = """
        Fits the packing energy to known side chains, and reports its accuracy on those that it left out.

            SidechainLR.Fit STRUCTURES_DIR WEIGHTS_FILE              fit, or resume from WEIGHTS_FILE.*.checkpoint
            SidechainLR.Fit STRUCTURES_DIR WEIGHTS_FILE --validate   only report on these weights
            SidechainLR.Fit STRUCTURES_DIR --digest                  only print the digest of the prepared inputs

        STRUCTURES_DIR is laid out as training-set.md describes.
        """;

    private static int Main(string[] args)
    {
        bool isValid = args is [_, "--digest"] or [_, [not '-', ..]] or [_, [not '-', ..], "--validate"];
        if (!isValid || !Directory.Exists(args[0]))
        {
            Console.Error.WriteLine(Usage);
            return 2;
        }

        try
        {
            var run = new FitRun(args[0], Environment.ProcessorCount, Console.Error);
            if (args[1] == "--digest")
            {
                run.Digest();
                return 0;
            }

            if (args.Length == 2)
            {
                run.Fit(args[1], Recipe.Shipped);
            }

            run.Validate(args[1]);
            return 0;
        }
        catch (Exception fault) when (fault.GetBaseException() is InputException or IOException or UnauthorizedAccessException)
        {
            Console.Error.WriteLine(fault.GetBaseException().Message);
            return 1;
        }
    }
}
