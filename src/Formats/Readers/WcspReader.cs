using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Text;

namespace SidechainLR.Formats.Readers;

/// <summary>Reads WCSP: a header, the domain sizes, then functions as a default cost and tuples, in whole numbers.</summary>
internal sealed class WcspReader(Tokenizer tokens, Draft draft)
{
    private const long LargestExact = 1L << 53;

    private readonly List<(Scope Scope, double Default, Memory<double> Table)> _shared = [];
    private long _top;

    // The largest allowed cost in the current function.
    private long _largest;

    public NamedEnergySet Read()
    {
        tokens.Next();
        int positions = tokens.NextCount("the number of variables", InputLimits.Positions);
        tokens.NextInteger("the largest domain size");
        int functions = tokens.NextCount("the number of functions", InputLimits.Functions);
        _top = NextWhole("the upper bound");
        draft.Limit = _top;
        for (int position = 0; position < positions; position++)
        {
            draft.AddPosition(tokens.NextInteger("a domain size"));
        }

        Int128 largestTotal = 0;
        for (int function = 0; function < functions; function++)
        {
            ReadFunction();
            largestTotal += _largest;
        }

        tokens.ExpectEnd($"the {functions} functions that the header declares");
        if (_top > LargestExact && largestTotal >= LargestExact)
        {
            draft.Warnings.Add(
                "Costs can total more than 2^53 below the upper bound. Such costs and totals are rounded to 53 bits, "
                + "so an optimum above 2^53 is not exact.");
        }

        return NamedEnergySet.Numbered(draft.Build());
    }

    private void ReadFunction()
    {
        long arity = tokens.NextInteger("a function's arity");
        Scope scope = Math.Abs(arity) <= 2 ? Scope.Empty : throw draft.NotPairwise($"{Math.Abs(arity)}");
        while (scope.Arity < Math.Abs(arity))
        {
            scope = draft.Extend(scope, tokens.NextIndex("a variable", draft.PositionCount));
        }

        if (tokens.NextInteger("a default cost (a whole number)") == -1)
        {
            throw tokens.Next() && !DecimalText.TryParse(tokens.Token, out _)
                ? tokens.Fault($"the global or arithmetic function {Names.Quote(tokens.Token)} is not supported; only tables are")
                : tokens.Fault("the default cost -1 is negative; WCSP costs are at least 0");
        }

        _largest = 0;
        double fallback = Cost(Whole("a default cost"));
        long tuples = tokens.NextInteger("the number of tuples");
        Memory<double> table = draft.AddTable(scope);
        if (tuples < 0)
        {
            Borrow(-tuples, scope, fallback).CopyTo(table);
        }
        else
        {
            ReadTuples(tuples, scope, fallback, table.Span);
        }

        if (arity < 0)
        {
            _shared.Add((scope, fallback, table));
        }
    }

    // Of a repeated tuple the last counts, as in toulbar2.
    private void ReadTuples(long tuples, Scope scope, double fallback, Span<double> table)
    {
        table.Fill(fallback);
        for (long tuple = 0; tuple < tuples; tuple++)
        {
            int row = scope.Arity > 0 ? tokens.NextIndex("a value", scope.Rows) : 0;
            int column = scope.Arity > 1 ? tokens.NextIndex("a value", scope.Columns) : 0;
            table[(row * scope.Columns) + column] = Cost(NextWhole("a cost"));
        }
    }

    private Memory<double> Borrow(long number, Scope scope, double fallback)
    {
        if (number > _shared.Count)
        {
            throw tokens.Fault($"shared table {number} is not defined before its use; there are {_shared.Count} so far");
        }

        (Scope Scope, double Default, Memory<double> Table) shared = _shared[(int)number - 1];
        if (!shared.Scope.HasShapeOf(scope) || shared.Default != fallback)
        {
            throw tokens.Fault($"shared table {number} has other domain sizes or another default cost than this function");
        }

        foreach (double cost in shared.Table.Span)
        {
            _largest = double.IsFinite(cost) ? Math.Max(_largest, (long)cost) : _largest;
        }

        return shared.Table;
    }

    private long NextWhole(string what)
    {
        tokens.Next();
        return Whole(what);
    }

    private long Whole(string what) =>
        !DecimalText.TryParseInteger(tokens.Token, out long value) ? throw tokens.Unexpected($"{what} (a whole number)")
        : value < 0 ? throw tokens.Fault($"{what} is negative ({Names.Quote(tokens.Token)}); WCSP costs are at least 0")
        : value;

    private double Cost(long cost)
    {
        if (cost >= _top)
        {
            return double.PositiveInfinity;
        }

        _largest = Math.Max(_largest, cost);
        return cost;
    }
}
