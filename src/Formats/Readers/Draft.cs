using SidechainLR.Formats.Inputs;
using SidechainLR.Solver;
using SidechainLR.Solver.Model;

namespace SidechainLR.Formats.Readers;

/// <summary>An energy set while it is read. Nothing is allocated before it has passed the limits and been reserved.</summary>
/// <param name="fileBytes">The file's size on disk.</param>
/// <param name="options">The caller's resources.</param>
/// <param name="fault">Makes an error at the reader's current place.</param>
internal sealed class Draft(long fileBytes, ReadOptions options, Func<string, InputException> fault)
{
    private const long ReserveStep = 1 << 18;
    private const int BytesPerRotamer = 24;
    private const int BytesPerFunction = 96;

    private readonly EnergySetBuilder _builder = new(options.Tables);

    // Constants and self energies keep tables of their own until the end, as pairs do, so that any table can be shared.
    private readonly TableArena _smallArena = new(options.Tables);
    private readonly List<(int Position, Memory<double> Values)> _smallTables = [];
    private long _rotamers;
    private long _entries;
    private long _promised;
    private long _otherBytes;
    private long _reserved;

    public int PositionCount => _builder.PositionCount;

    public List<string> Warnings { get; } = [];

    /// <inheritdoc cref="EnergySet.Limit"/>
    public double Limit
    {
        get => _builder.Limit;
        set => _builder.Limit = value;
    }

    public int RotamerCount(int position) => _builder.RotamerCount(position);

    public Span<double> SelfEnergies(int position) => _builder.SelfEnergies(position);

    public void AddPosition(long rotamers)
    {
        if (rotamers <= 0)
        {
            throw fault(rotamers == 0
                ? "an empty domain: every position needs at least one rotamer"
                : $"the negative size {rotamers} declares an interval domain, which is not supported");
        }

        if (PositionCount == InputLimits.Positions || rotamers > InputLimits.Rotamers - _rotamers)
        {
            throw fault($"the set is over the limit of {InputLimits.Positions:N0} positions or {InputLimits.Rotamers:N0} rotamers");
        }

        _rotamers += rotamers;
        Hold(rotamers * BytesPerRotamer);
        _builder.AddRotamers((int)rotamers);
    }

    /// <summary>A scope with one more position.</summary>
    public Scope Extend(Scope scope, int position) => scope.Arity switch
    {
        0 => scope with { First = position, Rows = RotamerCount(position) },
        1 when position == scope.First => throw fault("a scope names one variable twice"),
        1 => scope with { Second = position, Columns = RotamerCount(position) },
        _ => throw NotPairwise("3 or more"),
    };

    public InputException NotPairwise(string arity) =>
        fault($"a function of arity {arity} is not pairwise; only arity 0, 1 and 2 are supported");

    /// <summary>Checks the limits for a table that will be asked for later.</summary>
    public void Promise(Scope scope)
    {
        CheckLimits(scope, _promised);
        _promised += scope.Entries;
    }

    /// <summary>Reserves all promised tables in one step, and lets them share one block.</summary>
    public void ReservePromised()
    {
        Hold(0);
        _builder.ExpectPairEntries(_promised);
    }

    /// <summary>For a format that does not declare its tables: a large file's first block can then have large pages at once.</summary>
    public void GuessEntries()
    {
        const int BytesPerEntry = 4;
        _builder.ExpectPairEntries(Math.Min(fileBytes / BytesPerEntry, 1 << 22));
    }

    /// <summary>A new, uninitialised table, last position fastest. Every entry must be written before <see cref="Build"/>.</summary>
    public Memory<double> AddTable(Scope scope)
    {
        options.Cancellation.ThrowIfCancellationRequested();
        CheckLimits(scope, _entries);
        _entries += scope.Entries;
        Hold(BytesPerFunction);
        if (scope.Arity == 2)
        {
            PairTable table = _builder.ReservePair(scope.First, scope.Second);
            return table.Storage.AsMemory(table.Offset, table.Length);
        }

        (double[] block, int offset) = _smallArena.Take(scope.Rows);
        _smallTables.Add((scope.First, block.AsMemory(offset, scope.Rows)));
        return _smallTables[^1].Values;
    }

    /// <summary>Announces memory that the reader is about to use besides the tables.</summary>
    public void Hold(long bytes)
    {
        _otherBytes += bytes;
        long needed = _otherBytes + (sizeof(double) * Math.Max(_entries, _promised));
        if (needed > _reserved)
        {
            _reserved = ((needed / ReserveStep) + 1) * ReserveStep;
            options.Reserve?.Invoke(_reserved);
        }
    }

    public EnergySet Build()
    {
        foreach ((int position, Memory<double> table) in _smallTables)
        {
            ReadOnlySpan<double> values = table.Span;
            if (position < 0)
            {
                _builder.AddConstant(values[0]);
                continue;
            }

            Span<double> self = _builder.SelfEnergies(position);
            for (int rotamer = 0; rotamer < self.Length; rotamer++)
            {
                self[rotamer] += values[rotamer];
            }
        }

        return _builder.Build();
    }

    private void CheckLimits(Scope scope, long earlierEntries)
    {
        if (scope.Entries > InputLimits.TableEntries)
        {
            throw fault($"a table of {scope.Rows:N0} x {scope.Columns:N0} entries is over the limit of {InputLimits.TableEntries:N0}");
        }

        long allowed = InputLimits.FreeEntries + (InputLimits.EntriesPerByte * fileBytes);
        if (earlierEntries + scope.Entries > allowed)
        {
            throw fault($"the tables have more than {allowed:N0} entries, the limit for a file of {fileBytes:N0} bytes");
        }
    }
}
