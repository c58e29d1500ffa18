using Microsoft.Data.Sqlite;
using SidechainLR.Packing;
using SidechainLR.Solver;
using SidechainLR.Stages.Targets;
using SidechainLR.Store;

namespace SidechainLR.Stages.Tests.Targets;

public sealed class ReusePlannerTests : IDisposable
{
    private const string ThisRelease = "2.0.0+abc";
    private const string Content = "the bytes of an energy set";

    private static readonly AnswerSettings Settings = new(new SolverOptions { TimeLimit = TimeSpan.FromSeconds(60) }, new PackingOptions());

    private readonly ScratchFolder _folder = new();
    private readonly Target _target;

    public ReusePlannerTests() => _target = Write("x.cfn", Content);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_file_whose_size_nothing_else_has_is_not_even_hashed()
    {
        Catalog catalog = Storing(Row(Statuses.Optimal, Stops.Finished));
        Target other = Write("y.cfn", Content + "!");

        Assert.Equal(new ReuseDecision(), Decide(new ReusePlanner(catalog, [other], Settings, ThisRelease), other));
    }

    [Theory]
    [InlineData(Statuses.Optimal, Stops.Finished, 1, true)]
    [InlineData(Statuses.Infeasible, Stops.Finished, 1, true)]
    [InlineData(Statuses.Feasible, Stops.TimeLimit, 60, true)]
    [InlineData(Statuses.Feasible, Stops.TimeLimit, 61, true)]
    [InlineData(Statuses.Feasible, Stops.TimeLimit, 59, false)]
    [InlineData(Statuses.Feasible, Stops.Interrupted, 600, false)]
    [InlineData(Statuses.Feasible, Stops.Checkpoint, 600, false)]
    [InlineData(Statuses.Optimal, Stops.Interrupted, 600, false)]
    public void An_answer_stands_if_it_finished_or_had_as_much_time(string status, string stop, double limit, bool stands)
    {
        ReuseDecision decision = Decide(Planner(Storing(Row(status, stop) with { TimeLimit = limit })));

        Assert.Equal(stands, decision.Reuse is not null);
        Assert.Equal(!stands, decision.Resume is not null);
    }

    [Theory]
    [InlineData(Statuses.Feasible, Stops.TimeLimit, false)]
    [InlineData(Statuses.Feasible, Stops.Finished, true)]
    [InlineData(Statuses.Optimal, Stops.Finished, true)]
    public void What_the_release_without_triangles_left_unproven_is_continued(string status, string stop, bool stands)
    {
        ReuseDecision decision = Decide(Planner(Storing(Row(status, stop), release: "1.0.0")));

        Assert.Equal(stands, decision.Reuse is not null);
        Assert.Equal(!stands, decision.Resume is not null);
    }

    [Fact]
    public void Other_content_of_the_same_size_is_solved_from_the_start()
    {
        Catalog catalog = Storing(Row(Statuses.Optimal, Stops.Finished));
        Write("x.cfn", Content.ToUpperInvariant());

        ReuseDecision decision = Decide(Planner(catalog));

        Assert.NotNull(decision.Fingerprint);
        Assert.Equal(new ReuseDecision { Fingerprint = decision.Fingerprint }, decision);
    }

    [Theory]
    [InlineData(Statuses.Optimal, Stops.Finished, true)]
    [InlineData(Statuses.Feasible, Stops.TimeLimit, false)]
    public void Force_starts_anew_but_remembers_a_proof(string status, string stop, bool isProof)
    {
        ReuseDecision decision = Decide(Planner(Storing(Row(status, stop)), force: true));

        Assert.Null(decision.Reuse);
        Assert.Null(decision.Resume);
        Assert.Equal(isProof, decision.Proof is not null);
    }

    [Theory]
    [InlineData(Failures.Content, "abc", false, true)]
    [InlineData(Failures.Content, "abc", true, false)]
    [InlineData(Failures.Content, "older", false, false)]
    [InlineData(Failures.Io, "abc", false, false)]
    [InlineData(Failures.Memory, "abc", false, false)]
    public void Only_this_releases_verdict_on_the_content_stands(string failure, string commit, bool retry, bool stands)
    {
        Catalog catalog = Storing(Row(Statuses.Failed, stop: null) with { Failure = failure }, commit);

        Assert.Equal(stands, Decide(Planner(catalog, retryFailed: retry)).Reuse is not null);
    }

    [Fact]
    public void A_copy_waits_for_the_first_and_then_takes_its_answer_even_under_force()
    {
        Target copy = Write("copy.cfn", Content);
        var catalog = new Catalog();
        var planner = new ReusePlanner(catalog, [_target, copy], Settings, ThisRelease) { Force = true };

        Assert.False(Decide(planner).Wait);
        Assert.True(Decide(planner, copy).Wait);
        Assert.False(planner.Decide(copy, mayWait: false, CancellationToken.None).Wait);

        var answer = KnownAnswer.Of(Row(Statuses.Feasible, Stops.TimeLimit) with { Id = 1 }, ThisRelease);
        catalog.Add(answer);
        Assert.Same(answer, Decide(planner, copy).Reuse);
    }

    [Fact]
    public void An_update_tells_an_unchanged_file_from_a_copy_and_from_a_moved_one()
    {
        Catalog catalog = Storing(Row(Statuses.Optimal, Stops.Finished));
        KnownAnswer answer = catalog.ForPath(_target.Path)!;
        var updates = new UpdateFactory(catalog, ThisRelease, isForced: false);
        Assert.Equal(Reasons.Unchanged, updates.Reusing(_target, answer).Reason);
        Assert.Equal(Reasons.Copy, updates.Reusing(Write("copy.cfn", Content), answer).Reason);

        File.Delete(_target.Path);
        StoreUpdate moved = new UpdateFactory(Load(), ThisRelease, isForced: false).Reusing(Write("moved.cfn", Content), answer);
        Assert.Equal((Reasons.Moved, _target.Path), (moved.Reason, moved.MovedFrom));
    }

    private Target Write(string name, string content) => Target.Named(_folder.Write(name, content), content.Length);

    private ReusePlanner Planner(Catalog catalog, bool force = false, bool retryFailed = false) =>
        new(catalog, [_target], Settings, ThisRelease) { Force = force, RetryFailed = retryFailed };

    private ReuseDecision Decide(ReusePlanner planner, Target? target = null) =>
        planner.Decide(target ?? _target, mayWait: true, CancellationToken.None);

    private AnswerRow Row(string status, string? stop)
    {
        var fingerprint = Fingerprint.Take(_target, CancellationToken.None);
        return new AnswerRow
        {
            Key = fingerprint.KeyUnder(Settings),
            ContentHash = fingerprint.ContentHash,
            Size = fingerprint.Size,
            Status = status,
            StopReason = stop,
            TimeLimit = 60,
        };
    }

    private Catalog Storing(AnswerRow row, string commit = "abc", string release = "2.0.0")
    {
        using (var held = StoreLock.Acquire(_folder["results.db"]))
        using (var store = new ResultStore(held, TimeSpan.Zero))
        {
            var run = new RunRow { Release = release, CommitId = commit };
            store.Begin(run, []);
            store.Save(run, [new StoreUpdate(_target.Path, _target.Name, Reasons.New) { Fresh = new Answer(row) }]);
        }

        return Load();
    }

    private Catalog Load()
    {
        using SqliteConnection connection = StoreConnection.OpenForReading(_folder["results.db"]);
        return Catalog.Load(connection);
    }
}
