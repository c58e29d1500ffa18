using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;
using SidechainLR.Pipeline.Terminal;

namespace SidechainLR.Pipeline.Report;

/// <summary>
/// A piece of markup. In <c>Html.Of($"…")</c> every hole is escaped unless it is markup itself, so a name cannot become any.
/// </summary>
internal sealed record Html(string Markup)
{
    public static Html Empty { get; } = new("");

    public static Html Of(Template template) => new(template.Text.ToString());

    public static Html Join(IEnumerable<Html> pieces) => new(string.Join('\n', pieces.Select(piece => piece.Markup)));

    [InterpolatedStringHandler]
    internal readonly struct Template(int literalLength, int formattedCount)
    {
        public StringBuilder Text { get; } = new(literalLength + (16 * formattedCount));

        public void AppendLiteral(string markup) => Text.Append(markup);

        public void AppendFormatted(Html piece) => Text.Append(piece.Markup);

        public void AppendFormatted(string? text) => Text.Append(WebUtility.HtmlEncode(Wording.Printable(text ?? "")));

        public void AppendFormatted(long number) => Text.Append(number.ToString(CultureInfo.InvariantCulture));
    }
}
