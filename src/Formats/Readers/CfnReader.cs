using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Text;

namespace SidechainLR.Formats.Readers;

/// <summary>Reads toulbar2's CFN, tagged or untagged. It looks like JSON, but quotes, colons and commas only separate.</summary>
/// <remarks>Each method starts on the first token of its part, and leaves the last one current.</remarks>
internal sealed class CfnReader(Tokenizer tokens, Draft draft, CancellationToken cancellation)
{
    private readonly CfnVariables _variables = new();
    private readonly CfnSharedTables _functions = new(tokens.FileName, cancellation);
    private bool _tagged;
    private EntryMeaning _meaning;

    private bool AtOpening => tokens.Token is [(byte)'{' or (byte)'['];

    private bool AtClosing => tokens.Token is [(byte)'}' or (byte)']'];

    private bool AtDigit => tokens.Token is [>= (byte)'0' and <= (byte)'9', ..];

    private bool AtNumber => AtDigit || tokens.Token is [(byte)'-' or (byte)'+' or (byte)'.', ..];

    public NamedEnergySet Read()
    {
        tokens.Next();
        ExpectOpening("an opening bracket to start the problem");
        tokens.Next();
        _tagged = tokens.Is("problem"u8);
        SkipTag("problem"u8);
        (double bound, int precision) = ReadHeader();
        ReadList("variables"u8, ReadVariable);
        draft.GuessEntries();
        ReadList("functions"u8, ReadFunction);
        NextClosing("the final closing bracket");
        tokens.ExpectEnd("the final bracket");
        _functions.Resolve();

        // Totals are multiples of the last decimal place. Half of it keeps "strictly below" safe from rounding.
        draft.Limit = bound - (0.5 * Math.Pow(10, -Math.Max(precision, tokens.Decimals)));
        if (tokens.Decimals > precision && double.IsFinite(bound))
        {
            draft.Warnings.Add(
                $"Costs have up to {tokens.Decimals} decimals but mustbe has {precision}. All digits were used; toulbar2 drops some, "
                + "and so solves another problem.");
        }

        return new NamedEnergySet(draft.Build(), _variables.PositionName, _variables.RotamerName)
        {
            Maximise = _meaning == EntryMeaning.Reward,
        };
    }

    private (double Bound, int Precision) ReadHeader()
    {
        ExpectOpening(_tagged ? "an opening bracket after 'problem'" : "'problem' (the order is problem, variables, functions)");
        tokens.Next();
        SkipTag("name"u8);

        // The name is not used, so it may be missing or have several words.
        while (_tagged ? !tokens.Is("mustbe"u8) : tokens.Token is not [(byte)'<' or (byte)'>', ..])
        {
            if (AtOpening || AtClosing || !tokens.Next())
            {
                throw tokens.Unexpected(_tagged ? "'mustbe'" : "a bound such as <100.00");
            }
        }

        SkipTag("mustbe"u8);
        _meaning = tokens.Token is [(byte)'>', ..] ? EntryMeaning.Reward : EntryMeaning.Energy;
        if (tokens.Token is not [(byte)'<' or (byte)'>', ..]
            || !Entries.TryConvert(tokens.Token[1..], _meaning, out double bound, out int precision))
        {
            throw tokens.Unexpected("a bound such as <100.00");
        }

        NextClosing("a closing bracket after the bound");
        return (bound, precision);
    }

    private void ReadList(ReadOnlySpan<byte> tag, Action readItem)
    {
        tokens.Next();
        SkipTag(tag);
        ExpectOpening($"an opening bracket to start the {Names.Decode(tag)}");
        while (NextItem())
        {
            readItem();
        }
    }

    private void ReadVariable()
    {
        bool named = !AtOpening && !AtDigit && !DecimalText.TryParseInteger(tokens.Token, out _);
        if (!_variables.TryAddVariable(named ? tokens.Token : default))
        {
            throw tokens.Fault($"the variable {Names.Quote(tokens.Token)} is declared twice");
        }

        if (named)
        {
            draft.Hold(NameBytes());
            tokens.Next();
        }

        long size = 0;
        if (!AtOpening)
        {
            size = tokens.Integer(
                named ? "a domain size or a list of values (names have no blanks)" : "a domain size (names cannot start with a digit)");
        }
        else
        {
            for (; NextItem(); size++)
            {
                draft.Hold(NameBytes());
                if (AtOpening || AtDigit)
                {
                    throw tokens.Unexpected("the name of a value (names cannot start with a digit)");
                }

                if (!_variables.TryAddValue(tokens.Token))
                {
                    throw tokens.Fault($"the value {Names.Quote(tokens.Token)} is declared twice for one variable");
                }
            }
        }

        draft.AddPosition(size);
    }

    private void ReadFunction()
    {
        int name = -1;
        if (!AtOpening)
        {
            draft.Hold(NameBytes());
            name = _functions.Intern(tokens.Token);
            tokens.Next();
        }

        ExpectOpening("an opening bracket to start a function (names have no blanks)");
        tokens.Next();
        SkipTag("scope"u8);
        Scope scope = ReadScope();
        tokens.Next();
        double? fallback = ReadDefaultCost();
        if (_tagged && tokens.Is("type"u8) && tokens.Next())
        {
            throw NotATable(tokens.Token);
        }

        SkipTag("costs"u8);
        Memory<double> table = draft.AddTable(scope);
        int lender = -1;
        long line = 0;
        if (!AtOpening)
        {
            line = tokens.Line;
            lender = ReadLender(fallback is not null);
        }
        else
        {
            ReadTable(scope, fallback, table);
            NextClosing("a closing bracket after a function's costs");
        }

        _functions.Add(name, scope, table, lender, line);
    }

    private Scope ReadScope()
    {
        ExpectOpening("an opening bracket to start the scope");
        Scope scope = Scope.Empty;
        while (NextItem())
        {
            int position = AtDigit ? tokens.Index("a variable", draft.PositionCount) : _variables.FindVariable(tokens.Token);
            scope = draft.Extend(
                scope, position >= 0 ? position : throw tokens.Fault($"the scope names {Names.Quote(tokens.Token)}, which is no variable"));
        }

        return scope;
    }

    private double? ReadDefaultCost()
    {
        if (_tagged ? !tokens.Is("defaultcost"u8) : !(AtNumber || tokens.Is("inf"u8)))
        {
            return null;
        }

        SkipTag("defaultcost"u8);
        double fallback = tokens.Entry(_meaning);
        tokens.Next();
        return fallback;
    }

    // Takes the function's closing bracket too.
    private int ReadLender(bool hasDefault)
    {
        if (AtClosing || AtNumber || tokens.AtEnd)
        {
            throw tokens.Unexpected("a list of costs");
        }

        byte[] name = tokens.Token.ToArray();
        if (tokens.Next() && AtOpening)
        {
            throw NotATable(name);
        }

        return !AtClosing ? throw tokens.Unexpected("a closing bracket after the name of a shared table")
            : hasDefault ? throw tokens.Fault("a function that borrows a shared table cannot have a default cost")
            : _functions.Intern(name);
    }

    private void ReadTable(Scope scope, double? fallback, Memory<double> table)
    {
        if (fallback is not null)
        {
            ReadTuples(scope, fallback.Value, table.Span);
            return;
        }

        int count = tokens.NextEntries(table, _meaning);
        if (count < table.Length)
        {
            throw AtClosing
                ? tokens.Fault($"wrong table length: found {count} costs, but the scope needs {table.Length}")
                : tokens.Unexpected("a cost");
        }

        if (NextItem())
        {
            throw tokens.Fault(
                $"wrong table length: {Names.Quote(tokens.Token)} follows the {table.Length} costs that the scope needs "
                + "(a list of tuples needs a default cost)");
        }
    }

    private void ReadTuples(Scope scope, double fallback, Span<double> table)
    {
        // NaN marks the entries that no tuple has given yet.
        table.Fill(double.NaN);
        while (NextItem())
        {
            int row = scope.Arity > 0 ? ReadValue(scope.First, scope.Rows) : 0;
            int column = scope.Arity > 1 ? ReadValue(scope.Second, scope.Columns) : 0;
            ref double entry = ref table[(row * scope.Columns) + column];
            entry = double.IsNaN(entry) ? tokens.Entry(_meaning) : throw tokens.Fault("a tuple is repeated within one function");
        }

        Unlisted.Replace(table, fallback);
    }

    // Steps past the value.
    private int ReadValue(int position, int size)
    {
        int rotamer = AtDigit ? tokens.Index("a value", size) : _variables.FindValue(position, size, tokens.Token);
        if (rotamer < 0)
        {
            throw tokens.Fault($"{Names.Quote(tokens.Token)} is no value of the variable {_variables.PositionName(position)}");
        }

        return NextItem() ? rotamer : throw tokens.Fault("the list ends in the middle of a tuple; each needs its values and then a cost");
    }

    // Steps on within a list; false at its closing bracket.
    private bool NextItem()
    {
        if (!tokens.Next())
        {
            throw tokens.Unexpected("a closing bracket");
        }

        return tokens.Token[0] != '#' ? !AtClosing : throw tokens.Fault("a comment must start in the first column");
    }

    private void SkipTag(ReadOnlySpan<byte> tag)
    {
        if (_tagged && !(tokens.Is(tag) && tokens.Next()))
        {
            throw tokens.Unexpected(
                tokens.AtEnd ? $"'{Names.Decode(tag)}' and its value" : $"'{Names.Decode(tag)}' (the order of fields is fixed)");
        }
    }

    private void ExpectOpening(string what)
    {
        if (!AtOpening)
        {
            throw tokens.Token is [(byte)'#', ..] ? tokens.Fault("a comment must start in the first column") : tokens.Unexpected(what);
        }
    }

    private void NextClosing(string what)
    {
        if (!tokens.Next() || !AtClosing)
        {
            throw tokens.Unexpected(what);
        }
    }

    private long NameBytes() => 64 + (2 * tokens.Token.Length);

    private InputException NotATable(ReadOnlySpan<byte> kind) =>
        tokens.Fault($"the global or arithmetic function {Names.Quote(kind)} is not supported; only tables are");
}
