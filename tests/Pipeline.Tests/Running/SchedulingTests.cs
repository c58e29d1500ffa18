using System.Threading.Tasks.Dataflow;
using SidechainLR.Pipeline.Running;
using SidechainLR.Stages.Budgets;
using SidechainLR.Stages.Running;
using SidechainLR.Stages.Targets;

namespace SidechainLR.Pipeline.Tests.Running;

public sealed class SchedulingTests
{
    [Fact]
    public void As_many_jobs_are_admitted_as_cores_are_free()
    {
        var cores = new CoreBudget(2);
        var entrance = new BufferBlock<Job>();
        using var admission =
            new Admission(Enumerable.Repeat(new Job(Target.Named("/a.cfn"), mayWait: false), 4), entrance, cores, CancellationToken.None);
        cores.Expect(4);

        admission.Admit();
        Assert.Equal((2, 1), (entrance.Count, cores.Share()));
        cores.Borrow(() =>
        {
            admission.Leave();
            Assert.Equal(2, entrance.Count);
        });
        Assert.Equal(3, entrance.Count);

        admission.Leave();
        admission.Leave();
        Assert.Equal((4, 2), (entrance.Count, cores.Share()));
        admission.Leave();
        Assert.False(entrance.Post(new Job(Target.Named("/late.cfn"), mayWait: false)));
    }

    [Fact]
    public async Task A_task_hands_its_thread_on_unless_it_has_lengthy_work_left()
    {
        var relay = new RelayScheduler();
        var factory = new TaskFactory(relay);

        (int first, Task<int> second) =
            await factory.StartNew(() => (Environment.CurrentManagedThreadId, factory.StartNew(() => Environment.CurrentManagedThreadId)));
        Assert.Equal(first, await second);

        using var both = new CountdownEvent(2);
        Assert.True(await factory.StartNew(() =>
        {
            factory.StartNew(both.Signal);
            return relay.Lengthy(() =>
            {
                factory.StartNew(both.Signal);
                return both.Wait(TimeSpan.FromMinutes(1));
            });
        }));
    }
}
