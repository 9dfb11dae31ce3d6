using Microsoft.Extensions.DependencyInjection;

namespace Actors.Tests;

public sealed class ScopePerMessageTests : IDisposable
{
    readonly TestHost host = new(actors => actors.Services.AddScoped<UnitOfWork>());

    sealed class UnitOfWork : IAsyncDisposable
    {
        readonly Journal<string> journal;

        public UnitOfWork(Journal<string> journal) => (this.journal = journal).Add("open");

        public async ValueTask DisposeAsync()
        {
            await Task.Yield();
            journal.Add("close");
        }
    }

    sealed class Worker(Journal<string> journal, UnitOfWork work) : Puppet(journal)
    {
        public UnitOfWork Work => work;
    }

    public void Dispose() => host.Dispose();

    [Theory]
    [InlineData(true, "open a close open b close open close open c close")]
    [InlineData(false, "open a b close open c close")]
    public async Task Each_message_has_its_own_scope_only_on_request_and_a_failure_disposes_it_too(
        bool perMessage, string expected)
    {
        var pool = Pool(perMessage);

        pool.Send(new Note("a"));
        pool.Send(new Act(async self =>
        {
            await Task.Yield();
            self.Journal.Add("b");
        }));
        pool.Send(new Act(_ => throw new IOException()));
        pool.Send(new Note("c"));
        pool.StopAfterQueued();

        await pool.Ended();
        Assert.Equal(expected, string.Join(' ', host.Journal.Rest()));
    }

    [Fact]
    public async Task Each_message_meets_a_new_instance()
    {
        var pool = Pool(perMessage: true);

        Assert.Equal((1, 1), (await pool.Increment(), await pool.Increment()));
    }

    [Fact]
    public async Task A_promise_that_outlives_its_handler_is_broken()
    {
        var (reply, _) = await Pool(perMessage: true).Park();

        await reply.FailsWith(SystemError.BrokenPromise);
    }

    ActorRef<Puppet> Pool(bool perMessage) =>
        host.System.SpawnPool<Worker>(new() { Size = 1, ScopePerMessage = perMessage }).As<Puppet>();
}
