using System.Text;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Text;

namespace SidechainLR.Formats.Readers;

/// <summary>Reads UAI and LG: a word, the domain sizes, all scopes, then all tables.</summary>
internal static class UaiReader
{
    /// <param name="tokens">The text.</param>
    /// <param name="draft">The set to fill.</param>
    /// <param name="meaning">Weights for UAI, their logarithms for LG.</param>
    /// <param name="textBytes">The length of the text, where it is known.</param>
    public static NamedEnergySet Read(Tokenizer tokens, Draft draft, EntryMeaning meaning, long? textBytes)
    {
        tokens.Next();
        if (!Ascii.EqualsIgnoreCase(tokens.Token, "MARKOV"u8) && !Ascii.EqualsIgnoreCase(tokens.Token, "BAYES"u8))
        {
            throw tokens.Unexpected("MARKOV or BAYES");
        }

        int positions = tokens.NextCount("the number of variables", InputLimits.Positions);
        for (int position = 0; position < positions; position++)
        {
            draft.AddPosition(tokens.NextInteger("a domain size"));
        }

        List<Scope> scopes = ReadScopes(tokens, draft, out long entries);

        // An entry takes two bytes at least.
        if (2 * entries > textBytes)
        {
            throw tokens.Fault($"the file is cut short: its tables need {entries:N0} entries, but it has only {textBytes:N0} bytes");
        }

        draft.ReservePromised();
        for (int function = 0; function < scopes.Count; function++)
        {
            Scope scope = scopes[function];
            if (tokens.NextInteger("a table's number of entries") != scope.Entries)
            {
                throw tokens.Fault(
                    $"table {function + 1} declares {Names.Quote(tokens.Token)} entries, but its scope has {scope.Entries}; "
                    + "this table or the one before has the wrong length");
            }

            int count = tokens.NextEntries(draft.AddTable(scope), meaning);
            if (count < scope.Entries)
            {
                throw tokens.Fault(
                    $"the file is cut short: it ends in table {function + 1} of {scopes.Count}, after {count} of {scope.Entries} entries");
            }
        }

        tokens.ExpectEnd("the last table");
        return NamedEnergySet.Numbered(draft.Build());
    }

    private static List<Scope> ReadScopes(Tokenizer tokens, Draft draft, out long entries)
    {
        int functions = tokens.NextCount("the number of functions", InputLimits.Functions);
        var scopes = new List<Scope>(Math.Min(functions, 1 << 16));
        for (entries = 0; scopes.Count < functions; entries += scopes[^1].Entries)
        {
            int arity = tokens.NextCount("the size of a scope", int.MaxValue);
            Scope scope = arity <= 2 ? Scope.Empty : throw draft.NotPairwise($"{arity}");
            while (scope.Arity < arity)
            {
                scope = draft.Extend(scope, tokens.NextIndex("a variable", draft.PositionCount));
            }

            draft.Promise(scope);
            scopes.Add(scope);
        }

        return scopes;
    }
}
