using System.Globalization;
using System.Text.Json;
using SidechainLR.Formats.Inputs;
using SidechainLR.Packing;
using SidechainLR.Packing.Energy;
using SidechainLR.Solver;
using SidechainLR.Store;

namespace SidechainLR.Stages.Targets;

/// <summary>The settings that an answer is computed under. They are stored with it, so that its problem can be rebuilt.</summary>
internal sealed class AnswerSettings
{
    private readonly string _solverJson;
    private readonly string _structureJson;
    private readonly string _packingKey;

    public AnswerSettings(SolverOptions solver, PackingOptions packing)
    {
        Solver = solver;
        Packing = packing;
        _packingKey = $"model={EnergyModel.Revision};{packing.Key}";
        _solverJson = $"{{{string.Join(',', SolverMembers())}}}";
        _structureJson = $"{{{string.Join(',', SolverMembers().Concat(PackingMembers()))}}}";
    }

    public SolverOptions Solver { get; }

    public PackingOptions Packing { get; }

    public string Method => Solver.Method == SolverMethod.Adjust ? "adjust" : "subgradient";

    public static string NameOf(InputFormat format) => format switch
    {
        InputFormat.Cfn => "cfn",
        InputFormat.Wcsp => "wcsp",
        InputFormat.Uai => "uai",
        InputFormat.Lg => "lg",
        InputFormat.Ampl => "ampl",
        InputFormat.Table => "table",
        InputFormat.Structure => "structure",
        _ => throw new ArgumentOutOfRangeException(nameof(format)),
    };

    /// <summary>Reads what <see cref="ToJson"/> wrote.</summary>
    public static AnswerSettings FromJson(string json)
    {
        using JsonDocument document = JsonDocument.Parse(json);
        JsonElement? Member(string name) => document.RootElement.TryGetProperty(name, out JsonElement value) ? value : null;
        var defaults = new SolverOptions();
        return new AnswerSettings(
            new SolverOptions
            {
                Method = Member("method")?.GetString() == "subgradient" ? SolverMethod.Subgradient : SolverMethod.Adjust,
                Tolerance = Member("tolerance")?.GetDouble() ?? defaults.Tolerance,
                InitialStep = Member("initialStep")?.GetDouble() ?? defaults.InitialStep,
                Patience = Member("patience")?.GetInt32() ?? defaults.Patience,
                StepFloor = Member("stepFloor")?.GetDouble() ?? defaults.StepFloor,
                Top = Member("top")?.GetInt32(),
                Window = Member("window")?.GetDouble(),
                Margins = Member("margins") is not null,
            },
            new PackingOptions
            {
                UseInput = Member("useInput") is not null,
                HoldConserved = Member("holdConserved") is not null,
                Movable = Member("movable")?.GetString(),
                Fixed = Member("fixed")?.GetString(),
                Mutations = StoreText.ParseList(Member("mutate")?.GetRawText()),
                Disulfides = Member("noDisulfides") is null,
                AltLoc = Member("altloc")?.GetString(),
                Waters = Member("waters") is null ? WaterHandling.Keep : WaterHandling.DropClashing,
                Models = Enum.Parse<ModelHandling>(Member("models")?.GetString() ?? nameof(ModelHandling.First), ignoreCase: true),
            });
    }

    /// <summary>The settings that bear on a format, under their names in a settings file. The time limit is not one of them.</summary>
    public string ToJson(InputFormat? format) => format == InputFormat.Structure ? _structureJson : _solverJson;

    /// <summary>The settings' part of an answer's key, with the revisions of the code that they steer.</summary>
    public string KeyFor(InputFormat format) =>
        $"{GmecSolver.Revision} {_solverJson} {(format == InputFormat.Structure ? _packingKey : "")}";

    private static string? Number(string name, double? value) =>
        value is null ? null : string.Create(CultureInfo.InvariantCulture, $"\"{name}\":{value + 0.0:R}");

    private static string? Switch(string name, bool on) => on ? $"\"{name}\":true" : null;

    private static string? Text(string name, string? text) => text is null ? null : Json(name, StoreText.Quote(text));

    private static string? Json(string name, string? json) => json is null ? null : $"\"{name}\":{json}";

    private IEnumerable<string> SolverMembers()
    {
        string?[] ofMethod = Solver.Method == SolverMethod.Subgradient
            ? [Number("initialStep", Solver.InitialStep), Number("patience", Solver.Patience), Number("stepFloor", Solver.StepFloor)]
            : [Number("top", Solver.Top), Number("window", Solver.Window), Switch("margins", Solver.Margins)];
        string?[] members = [Text("method", Method), Number("tolerance", Solver.Tolerance), .. ofMethod];
        return members.OfType<string>();
    }

    private IEnumerable<string> PackingMembers()
    {
        string?[] members =
        [
            Switch("useInput", Packing.UseInput),
            Switch("holdConserved", Packing.HoldConserved),
            Text("movable", Packing.Movable),
            Text("fixed", Packing.Fixed),
            Json("mutate", StoreText.List(Packing.Mutations)),
            Switch("noDisulfides", !Packing.Disulfides),
            Text("altloc", Packing.AltLoc),
            Text("waters", Packing.Waters == WaterHandling.Keep ? null : "drop-clashing"),
            Text("models", Packing.Models == ModelHandling.First ? null : Packing.Models.ToString().ToLowerInvariant()),
        ];
        return members.OfType<string>();
    }
}
