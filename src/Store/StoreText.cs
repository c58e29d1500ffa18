using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace SidechainLR.Store;

/// <summary>How times, identities and lists are written in the store.</summary>
internal static class StoreText
{
    private const double LargestPlainEnergy = 1e15;

    /// <summary>UTC in ISO 8601, to the millisecond.</summary>
    public static string Time(DateTime utc) => utc.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    /// <summary>The present moment, likewise.</summary>
    public static string Time(TimeProvider clock) => Time(clock.GetUtcNow().UtcDateTime);

    /// <summary>An energy as the log and <c>status</c> show it.</summary>
    public static string Energy(double energy) =>
        energy.ToString(Math.Abs(energy) < LargestPlainEnergy ? "0.000000" : "0.######e0", CultureInfo.InvariantCulture);

    public static string NewUid() => Guid.NewGuid().ToString("N");

    /// <summary>A JSON array of strings, or null for an empty list.</summary>
    public static string? List(IReadOnlyCollection<string> items) =>
        items.Count == 0 ? null : $"[{string.Join(',', items.Select(Quote))}]";

    /// <summary>A JSON string. Plain text spares a run the building of the encoder's tables.</summary>
    public static string Quote(string text)
    {
        bool isPlain = !text.AsSpan().ContainsAnyExceptInRange(' ', '~') && !text.AsSpan().ContainsAny('"', '\\');
        return $"\"{(isPlain ? text : JavaScriptEncoder.UnsafeRelaxedJsonEscaping.Encode(text))}\"";
    }

    public static IReadOnlyList<string> ParseList(string? json)
    {
        using JsonDocument document = JsonDocument.Parse(json ?? "[]");
        return [.. document.RootElement.EnumerateArray().Select(item => item.GetString()!)];
    }
}
