using System.Text.Json;
using SidechainLR.Formats.Text;
using SidechainLR.Packing;
using SidechainLR.Solver;
using SidechainLR.Stages.Answers;
using SidechainLR.Store;

namespace SidechainLR.Pipeline.OneFile;

/// <summary>The results that other programs read from standard output: one JSON object on one line.</summary>
internal static class ResultJson
{
    public static void Print(PackedFile packed, bool withText) => Print(json =>
    {
        json.WriteString("status", packed.Result.IsOptimal ? Statuses.Optimal : Statuses.Feasible);
        json.WriteNumber("energy", packed.Result.Energy);
        WriteArray(json, "warnings", packed.Warnings, json.WriteStringValue);
        WriteArray(json, "residues", packed.Result.Residues, residue => WriteResidue(json, residue));
        if (withText)
        {
            json.WriteString("text", Latin1Text.Decode(packed.Text));
        }
    });

    public static void Print(Solution solution) => Print(json =>
    {
        json.WriteString("status", AnswerFactory.StatusOf(solution));
        WriteNumber(json, "lower_bound", solution.LowerBound);
        json.WriteBoolean("complete", solution.StopReason == StopReason.Finished && solution.RankedStatus == ListStatus.Complete);
        WriteArray(json, "ranked", solution.Ranked, assignment =>
        {
            json.WriteStartObject();
            json.WriteNumber("energy", assignment.Energy);
            WriteArray(json, "rotamers", assignment.Rotamers, json.WriteNumberValue);
            json.WriteEndObject();
        });
    });

    private static void Print(Action<Utf8JsonWriter> writeMembers)
    {
        using Stream output = Console.OpenStandardOutput();
        using (var json = new Utf8JsonWriter(output))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }

        output.Write("\n"u8);
    }

    // The names are those of the view 'residues', where each model is a result of its own.
    private static void WriteResidue(Utf8JsonWriter json, PackedResidue residue)
    {
        json.WriteStartObject();
        json.WriteString("chain", residue.Chain);
        json.WriteNumber("number", residue.Number);
        json.WriteString("insertion_code", residue.InsertionCode);
        json.WriteString("amino_acid", residue.AminoAcid);
        WriteNumber(json, "chi1", residue.Chi1);
        WriteNumber(json, "chi2", residue.Chi2);
        WriteNumber(json, "chi3", residue.Chi3);
        WriteNumber(json, "chi4", residue.Chi4);
        json.WriteNumber("model", residue.Model);
        json.WriteEndObject();
    }

    // JSON has no infinity.
    private static void WriteNumber(Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumber(name, number);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    private static void WriteArray<T>(Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            write(item);
        }

        json.WriteEndArray();
    }
}
