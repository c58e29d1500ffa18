using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Text;

namespace SidechainLR.Formats.Readers;

/// <summary>Copies tables to the CFN functions that borrow them by name, from before or after, directly or through others.</summary>
internal sealed class CfnSharedTables(string fileName, CancellationToken cancellation)
{
    private const int Ambiguous = -2;

    private readonly NameIndex _names = new();

    // For each name, the function that has it: -1 if none does.
    private readonly List<int> _bearers = [];
    private readonly List<Function> _functions = [];

    /// <summary>The number that stands for a function's name.</summary>
    public int Intern(ReadOnlySpan<byte> name)
    {
        int number = _names.Intern(0, name);
        if (number == _bearers.Count)
        {
            _bearers.Add(-1);
        }

        return number;
    }

    /// <summary>Records a function. Its own name and its lender's come from <see cref="Intern"/>, or are -1.</summary>
    public void Add(int name, Scope scope, Memory<double> table, int lender, long line)
    {
        if (name >= 0)
        {
            _bearers[name] = _bearers[name] == -1 ? _functions.Count : Ambiguous;
        }

        _functions.Add(new Function(scope, table, lender, line));
    }

    /// <summary>Fills every borrower's table. All other tables must be complete.</summary>
    public void Resolve()
    {
        var chain = new Stack<int>();
        for (int first = 0; first < _functions.Count; first++)
        {
            int owner = first;
            for (; _functions[owner].Lender >= 0; owner = LenderOf(_functions[owner]))
            {
                chain.Push(owner);
                if (chain.Count > _functions.Count)
                {
                    throw Fault(_functions[first], "is borrowed in a circle: no function gives its costs");
                }
            }

            while (chain.TryPop(out int borrower))
            {
                cancellation.ThrowIfCancellationRequested();
                _functions[owner].Table.CopyTo(_functions[borrower].Table);
                _functions[borrower] = _functions[borrower] with { Lender = -1 };
            }
        }
    }

    private int LenderOf(Function borrower) => _bearers[borrower.Lender] switch
    {
        -1 => throw Fault(borrower, "is unresolved: no function has that name"),
        Ambiguous => throw Fault(borrower, "is ambiguous: several functions have that name"),
        int lender when !_functions[lender].Scope.HasShapeOf(borrower.Scope) =>
            throw Fault(borrower, "has other domain sizes than this function"),
        int lender => lender,
    };

    private InputException Fault(Function borrower, string problem) =>
        new(fileName, borrower.Line, $"the shared table {Names.Quote(_names[borrower.Lender])} {problem}");

    private readonly record struct Function(Scope Scope, Memory<double> Table, int Lender, long Line);
}
