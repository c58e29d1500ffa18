namespace SidechainLR.Formats.Readers;

/// <summary>The zero, one or two positions of a function, and the shape of its table. An absent position is -1, of size 1.</summary>
internal readonly record struct Scope(int First, int Second, int Rows, int Columns)
{
    public static Scope Empty => new(-1, -1, 1, 1);

    public int Arity => First < 0 ? 0 : Second < 0 ? 1 : 2;

    public long Entries => (long)Rows * Columns;

    public bool HasShapeOf(Scope other) => (Arity, Rows, Columns) == (other.Arity, other.Rows, other.Columns);
}
