using System.CommandLine;

namespace SidechainLR.Pipeline.Invocation;

/// <summary>The <c>--db FILE</c> of every command that needs a store.</summary>
internal sealed class StoreOption : Option<string>
{
    public const string DefaultPath = "results.db";

    public StoreOption()
        : base("--db")
    {
        Description = "The results store.";
        HelpName = "FILE";
        DefaultValueFactory = _ => DefaultPath;
    }
}
