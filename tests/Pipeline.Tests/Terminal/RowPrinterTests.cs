using System.Text.Json;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Store.Queries;

namespace SidechainLR.Pipeline.Tests.Terminal;

public sealed class RowPrinterTests
{
    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData("-A1", "'-A1")]
    [InlineData("-5", "-5")]
    [InlineData("a,\"b\"", "\"a,\"\"b\"\"\"")]
    [InlineData("a;=b", "\"a;=b\"")]
    [InlineData(-1.25, "-1.25")]
    [InlineData(0.1 + 0.2, "0.30000000000000004")]
    [InlineData(null, "")]
    public void A_CSV_cell_keeps_its_value_and_is_never_a_formula(object? value, string cell) =>
        Assert.Equal(cell, RowPrinter.CsvCell(value));

    [Fact]
    public void Odd_text_stays_text_in_a_table_and_in_JSON()
    {
        const string Odd = "a\"\e[2J\n";
        var result = new QueryResult(["name", "name"], [[Odd, double.PositiveInfinity]]);
        using var table = new StringWriter();
        using var json = new StringWriter();
        RowPrinter.Table(result, table);
        RowPrinter.Json(result, json);

        Assert.Contains("a\"\\x1b[2J\\n", table.ToString());
        using JsonDocument document = JsonDocument.Parse(json.ToString());
        Assert.Equal(Odd, document.RootElement[0].GetProperty("name").GetString());
        Assert.Equal(JsonValueKind.Null, document.RootElement[0].GetProperty("name:1").ValueKind);
    }
}
