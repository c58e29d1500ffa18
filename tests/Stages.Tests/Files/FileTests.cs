using SidechainLR.Stages.Files;
using SidechainLR.Store.Disk;

namespace SidechainLR.Stages.Tests.Files;

public sealed class FileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_hash_covers_the_whole_file_however_much_was_read()
    {
        using var stream = new HashingStream(_folder.Write("a", "0123456789"), CancellationToken.None);
        stream.ReadExactly(new byte[3]);

        Assert.Equal(HashingStream.HashOf("0123456789"u8), stream.Finish());
    }

    [Theory]
    [InlineData("01234")]
    [InlineData("0123456789 and more")]
    [InlineData("9876543210")]
    public void A_file_that_changes_while_it_is_read_gets_no_hash(string rewritten)
    {
        string path = _folder.Write("a", "0123456789");
        File.SetLastWriteTimeUtc(path, DateTime.UtcNow.AddMinutes(-1));
        using var stream = new HashingStream(path, CancellationToken.None);
        stream.ReadExactly(new byte[3]);
        File.WriteAllText(path, rewritten);

        Assert.Contains("changed while", Assert.Throws<IOException>(stream.Finish).Message);
    }

    [Fact]
    public void Only_faults_that_may_pass_are_retried()
    {
        static int Attempts(Exception fault)
        {
            int attempts = 0;
            int Read()
            {
                attempts++;
                throw fault;
            }

            Assert.Same(fault, Record.Exception(() => FileFaults.Retry(Read, CancellationToken.None)));
            return attempts;
        }

        Assert.Equal(4, Attempts(new IOException("Stale file handle", 116)));
        Assert.All(
            new Exception[]
            {
                new FileNotFoundException(), new UnauthorizedAccessException(), new NotAFileException("pipe"), new FormatException(),
            },
            fault => Assert.Equal(1, Attempts(fault)));
    }

    [Fact]
    public void A_write_that_fails_leaves_the_old_file_and_no_draft()
    {
        string path = _folder.Write("a", "old");

        Assert.Throws<IOException>(() => AtomicFile.Write(path, stream =>
        {
            stream.Write("half"u8);
            throw new IOException("No space left on device");
        }));
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(_folder.Root))));
    }

    [Theory]
    [InlineData(0x6969u, true)]
    [InlineData(0x0BD00BD0u, true)]
    [InlineData(0xEF53u, false)]
    [InlineData(0x794C7630u, false)]
    public void NFS_and_Lustre_are_network_file_systems_but_ext4_and_overlays_are_not(uint magic, bool isNetwork) =>
        Assert.Equal(isNetwork, FileSystemFacts.IsNetworkType(magic));
}
