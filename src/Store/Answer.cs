namespace SidechainLR.Store;

/// <summary>A row of table <c>answer</c>, whose definition describes the columns. Energies are as minimised.</summary>
internal sealed record AnswerRow
{
    public long Id { get; set; }

    public string Uid { get; set; } = "";

    public long RunId { get; set; }

    public string? Key { get; set; }

    public string? ContentHash { get; set; }

    public string? SequenceHash { get; set; }

    public long Size { get; set; }

    public string? Format { get; set; }

    public string Settings { get; set; } = "{}";

    public int Revision { get; set; }

    public string Method { get; set; } = "";

    public double? TimeLimit { get; set; }

    public string Status { get; set; } = Statuses.Failed;

    public string? StopReason { get; set; }

    public string? Failure { get; set; }

    public string? Error { get; set; }

    public int Sign { get; set; } = 1;

    public double? Energy { get; set; }

    public double? LowerBound { get; set; }

    public string? ListStatus { get; set; }

    public string? MarginsStatus { get; set; }

    public int? Positions { get; set; }

    public int? Rotamers { get; set; }

    public int? RotamersAfterDee { get; set; }

    public long? DPrimePairs { get; set; }

    public int? NPlusPairs { get; set; }

    public long? Iterations { get; set; }

    public double ReadSeconds { get; set; }

    public double PruneSeconds { get; set; }

    public double BuildSeconds { get; set; }

    public double SolveSeconds { get; set; }

    public double ModelSeconds { get; set; }

    public double StoreSeconds { get; set; }

    public string? Warnings { get; set; }

    public string FinishedAt { get; set; } = "";

    /// <summary>As in <c>results.seconds</c>.</summary>
    public double Seconds => ReadSeconds + PruneSeconds + BuildSeconds + SolveSeconds + ModelSeconds;
}

/// <summary>A new answer with all its rows. It holds on to no energy table.</summary>
internal sealed record Answer(AnswerRow Row)
{
    /// <summary>What the row holds as JSON.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public IReadOnlyList<SolutionRow> Solutions { get; init; } = [];

    /// <summary>Every position of rank 0; of a later rank, those that differ from it.</summary>
    public IReadOnlyList<ChoiceRow> Choices { get; init; } = [];

    /// <summary>Every residue of rank 0; of a later rank, those that differ from it.</summary>
    public IReadOnlyList<ResidueRow> Residues { get; init; } = [];

    /// <summary>For a structure, every rank.</summary>
    public IReadOnlyList<ModelRow> Models { get; init; } = [];

    public IReadOnlyList<ClashRow> Clashes { get; init; } = [];

    public IReadOnlyList<MarginRow> Margins { get; init; } = [];

    public IReadOnlyList<TraceEntry> Trace { get; init; } = [];
}

internal readonly record struct SolutionRow(int Rank, double Energy, int? Clashes);

internal readonly record struct ChoiceRow(int Rank, int Position, string PositionName, int Rotamer, string RotamerName);

internal readonly record struct ResidueRow(
    int Rank, int Position, string Chain, int Number, string InsertionCode, string AminoAcid,
    double? Chi1, double? Chi2, double? Chi3, double? Chi4);

internal readonly record struct ModelRow(int Rank, byte[] SideChains);

internal readonly record struct ClashRow(string Residue1, string Atom1, string Residue2, string Atom2, double Distance);

internal readonly record struct MarginRow(int Position, double? Margin, int? RunnerUp, string? RunnerUpName);

internal readonly record struct TraceEntry(long Iteration, double LowerBound, double UpperBound, double? Step, double Seconds);
