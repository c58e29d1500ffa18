using System.Text.Json;

namespace SidechainLR.Pipeline.Tests.Support;

/// <summary>Opens a report in headless Chromium.</summary>
internal static class Browser
{
    private const string Helpers = """
        const one = selector => document.querySelector(selector);
        const all = selector => [...document.querySelectorAll(selector)];
        const names = () => all("#table tbody td:first-child > :first-child").map(cell => cell.textContent).join("|");
        const sort = title => all("#table th button").find(button => button.textContent === title).click();
        const type = text => { one("#search").value = text; one("#search").dispatchEvent(new Event("input")); };
        """;

    /// <summary>Runs a script after the page's own, and returns what it passed to <c>say</c>.</summary>
    public static string[] Run(Workspace here, string page, string script)
    {
        string chromium = Programs.Require("chromium", "chromium-browser", "google-chrome");
        string probe = here.Write("probe.html", File.ReadAllText(here[page]) + $$"""
            <script>
            {{Helpers}}
            const said = [];
            const say = value => said.push(String(value));
            try { {{script}} } catch (fault) { say(fault); }
            document.body.textContent = `@@${encodeURIComponent(JSON.stringify(said))}@@`;
            </script>
            """);
        string[] arguments =
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync",
            $"--user-data-dir={here["profile"]}", "--window-size=1366,900", "--dump-dom", new Uri(probe).AbsoluteUri,
        ];

        // Chromium's sandbox refuses to start as root.
        Finished browser = here.StartProgram(chromium, Environment.IsPrivilegedProcess ? ["--no-sandbox", .. arguments] : arguments).Wait();
        Assert.True(
            browser.Output.Contains("<body>@@", StringComparison.Ordinal), $"The script did not run. Chromium said: {browser.Error}");
        return JsonSerializer.Deserialize<string[]>(Uri.UnescapeDataString(browser.Output.Split("@@")[^2]))!;
    }
}
