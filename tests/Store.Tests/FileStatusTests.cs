using SidechainLR.Store.Disk;

namespace SidechainLR.Store.Tests;

public sealed class FileStatusTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [InlineData("link/x.csv", true)]
    [InlineData("link/alias.csv", true)]
    [InlineData("d/e/../x.csv", true)]
    [InlineData("d/y.csv", false)]
    [InlineData("d/e/x.csv", false)]
    [InlineData("link/absent.csv", false)]
    public void One_file_is_known_under_any_path_with_or_without_inodes(string other, bool isSame)
    {
        Skip.If(OperatingSystem.IsWindows(), "making a link needs a privilege");
        string input = _folder.Write("d/x.csv", "one");
        _folder.Write("d/y.csv", "one");
        _folder.Write("d/e/x.csv", "another");
        Directory.CreateSymbolicLink(_folder["link"], "d");
        File.CreateSymbolicLink(_folder["d/alias.csv"], "x.csv");

        Assert.Equal(isSame, FileStatus.IsSameFile(input, _folder[other]));
        Assert.Equal(isSame, FileStatus.SeemsSameFile(input, _folder[other]));
    }

    [SkippableFact]
    public void A_file_that_was_replaced_is_no_longer_at_its_path()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "needs inodes");
        using var open = File.OpenHandle(_folder.Write("a", ""));
        Assert.True(FileStatus.IsAt(open, _folder["a"]));

        File.Move(_folder.Write("b", ""), _folder["a"], overwrite: true);

        Assert.False(FileStatus.IsAt(open, _folder["a"]));
    }

    [Theory]
    [InlineData("/lab/a b?/r.db", '/', "file:///lab/a%20b%3F/r.db")]
    [InlineData(@"C:\lab\r.db", '\\', "file:///C%3A/lab/r.db")]
    [InlineData(@"\\server\share\r.db", '\\', "file:////server/share/r.db")]
    public void The_URI_of_a_store_has_no_authority(string path, char separator, string uri) =>
        Assert.Equal(uri, GuestReading.UriOf(path, separator));
}
