using System.Diagnostics;
using Actors.Extensibility;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Tests;

/// <summary>Guarantees 6 and 7: an actor has its own services and context, and a system shares nothing.</summary>
public sealed class IsolationTests : IDisposable
{
    static readonly AsyncLocal<string> Ambient = new();

    readonly TestHost host = new(actors => actors.AddKeyedActor<Puppet>().Services.AddScoped<Connection>());

    sealed class Connection(Journal<string> journal) : IAsyncDisposable
    {
        public ValueTask DisposeAsync()
        {
            journal.Add("connection disposed");
            return default;
        }
    }

    sealed class Client(Journal<string> journal, Connection connection, string name) : Puppet(journal), IDisposable
    {
        public Connection Connection => connection;

        public void Dispose() => Journal.Add($"{name} disposed");
    }

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task Each_instance_has_a_scope_that_ends_with_it()
    {
        var (one, two) = (host.System.Spawn<Client>("one").As<Puppet>(), host.System.Spawn<Client>("two").As<Puppet>());
        var first = await ConnectionOf(one);
        Assert.NotSame(first, await ConnectionOf(two));

        await one.Crash();
        await host.Journal.Expect("one disposed", "connection disposed");
        Assert.NotSame(first, await ConnectionOf(one));

        two.Stop();
        await host.Journal.Expect("two disposed", "connection disposed");

        static Task<Connection> ConnectionOf(ActorRef<Puppet> client) => client.Get(self => ((Client)self).Connection);
    }

    [Fact]
    public async Task A_callers_AsyncLocal_reaches_neither_constructor_nor_handler_nor_timer()
    {
        Ambient.Value = "caller";
        var actor = host.System.Spawn(_ =>
        {
            host.Journal.Add(Ambient.Value);
            return new Behavior().On((string _) => host.Journal.Add(Ambient.Value));
        });

        actor.Send("now");
        actor.SendAfter(TimeSpan.FromSeconds(1), "later");
        host.Clock.Advance(TimeSpan.FromSeconds(1));

        await host.Journal.Expect(null, null, null);
    }

    [Fact]
    public Task A_turn_on_the_callers_own_thread_is_isolated_both_ways() => Task.Run(async () =>
    {
        var gateway = ActorGateway.Find(host.System, typeof(Puppet));
        Ambient.Value = "caller";
        var (seen, thread) = ("unset", 0);

        // Only an actor that has started, and whose last turn is over, runs on its caller's thread.
        for (var (ranHere, first) = (false, true); !ranHere; first = false)
        {
            thread = 0;
            var reply = gateway.RequestAsync("a", new Later((_, promise) =>
            {
                (seen, thread) = (Ambient.Value, Environment.CurrentManagedThreadId);
                Ambient.Value = "handler";
                promise.Deliver(1);
            }), expectsReply: true, timeout: null, default);
            ranHere = thread == Environment.CurrentManagedThreadId;

            Assert.False(first && ranHere);
            Assert.Equal("caller", Ambient.Value);
            Assert.Null(SynchronizationContext.Current);
            Assert.Equal(1, (await reply).Value);
            Assert.Null(seen);
        }
    }).Soon();

    [Fact]
    public async Task Turns_on_the_callers_thread_never_nest()
    {
        var gateway = ActorGateway.Find(host.System, typeof(Puppet));

        // The first pass starts the actors, so that the second finds them idle.
        Assert.True((await Task.Run(() => Chain(50_000)).Soon()).IsSuccess);
        Assert.True((await Task.Run(() => Chain(50_000)).Soon()).IsSuccess);

        Task<Result<object>> Chain(int left) => gateway
            .RequestAsync(
                $"{left}", new Act(_ => left > 0 ? Chain(left - 1) : Task.CompletedTask), false, null, default)
            .AsTask();
    }

    [Fact]
    public async Task Trace_context_passes_from_caller_to_actor_to_actor_and_no_further()
    {
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "Actors",
            Sample = (ref _) => ActivitySamplingResult.AllData,
        };
        ActivitySource.AddActivityListener(listener);
        var (first, second) = (host.Puppet(), host.Puppet());
        Activity outer = null, inner = null;

        var caller = new Activity("caller").Start();
        var traced = first.Do(async _ =>
        {
            await Task.Yield();
            (outer, inner) = (Activity.Current, await second.Get(_ => Activity.Current));
        });
        caller.Stop();
        var untraced = first.Get(_ => Activity.Current);
        await traced;

        Assert.Null(await untraced);
        Assert.Equal((caller.SpanId, outer.SpanId), (outer.ParentSpanId, inner.ParentSpanId));
        Assert.Equal(("Puppet Act", true), (outer.OperationName, outer.IsStopped));
    }

    [Fact]
    public async Task Two_systems_share_no_keys_groups_or_clock()
    {
        using var other = new TestHost(actors => actors.AddKeyedActor<Puppet>());
        var (here, there) = (host.Get<KeyedActors<Puppet>>()["a"], other.Get<KeyedActors<Puppet>>()["a"]);
        await here.Do(self => self.Join("all"));
        Assert.Equal((1, 1), (await here.Increment(), await there.Increment()));
        var (mine, theirs) = (await here.Park(), await there.Park());

        other.Clock.Advance(TimeSpan.FromSeconds(30));

        await theirs.Reply.FailsWith(SystemError.RequestTimeout);
        Assert.True(mine.Promise.IsPending);
        Assert.Equal(0, other.System.Groups["all"].Count);
        Assert.NotEqual(here, there);
    }

    [Fact]
    public async Task An_AsyncLocal_that_one_handler_sets_is_gone_for_the_next()
    {
        var actor = host.System.Spawn(self =>
        {
            self.Self.Send("first");
            self.Self.Send("second");
            return new Behavior().On((string text) =>
            {
                host.Journal.Add(Ambient.Value);
                Ambient.Value = text;
            });
        });

        await host.Journal.Expect(null, null);
    }

    [Fact]
    public async Task A_trace_listener_that_throws_is_logged_and_costs_no_message()
    {
        using var caller = new Activity("caller").Start();
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "Actors",
            Sample = (ref options) =>
                options.TraceId == caller.TraceId ? throw new InvalidOperationException() : default,
        };
        ActivitySource.AddActivityListener(listener);

        Assert.Equal(1, await host.Puppet().Increment());

        Assert.IsType<InvalidOperationException>(Assert.Single(host.Logs).Exception);
    }
}
