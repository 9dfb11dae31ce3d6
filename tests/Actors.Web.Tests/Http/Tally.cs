using System.Threading.Channels;
using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Web.Tests.Http;

/// <summary>The actor behind most of these tests, with a message for each way to answer.</summary>
internal sealed class Tally(Tally.Signals signals) : Actor
{
    readonly HashSet<Responder> waiting = [];
    long total;

    public static Task<TestApp> StartAsync(
        Action<WebApplication> map = null,
        Action<WebApplicationBuilder> configure = null,
        Action<ListenOptions> listen = null,
        string environment = "Production",
        bool inMemory = false) => TestApp.StartAsync(
        builder =>
        {
            builder.Services.AddSingleton<Signals>().AddActors().AddKeyedActor<Tally>().AddWeb();
            configure?.Invoke(builder);
        },
        app =>
        {
            map?.Invoke(app);
            var tallies = app.MapActor<Tally>("/tallies/{key}");
            tallies.MapGet("/", () => new Read());
            tallies.MapGet("/key", () => new WhoAreYou());
            tallies.MapPost("/add/{amount}", (long amount) => new Add(amount));
            tallies.MapPost("/bump", () => new Bump());
            tallies.MapPost("/reset", () => new Reset());
            tallies.MapPost("/hold", () => new Hold());
            tallies.Map("/wait", (Responder responder) => new Wait(responder));
            tallies.MapGet("/waiting", () => new CountWaiting());
        },
        listen,
        environment,
        inMemory);

    protected override Behavior Receive() => new Behavior()
        .Answer((Add add) => total += add.Amount)
        .Answer((Read _) => total)
        .Answer((WhoAreYou _) => Key)
        .Answer((CountWaiting _) => waiting.Count)
        .Answer((Run run) => run.Work(this))
        .On((Do command) => command.Work(this))
        .On((Bump _) => { total++; })
        .On((Reset _) => { total = 0; })
        .On(async (Hold _) =>
        {
            signals.Held.SetResult();
            await signals.Release.Task;
        })
        .On((Wait wait) =>
        {
            waiting.Add(wait.Responder);
            wait.Responder.Abandoned.Register(() => waiting.Remove(wait.Responder));
            signals.Parked.Writer.TryWrite(wait.Responder);
        });

    internal interface ITallyMessage : IMessage<Tally>;

    internal sealed record Add(long Amount) : IRequest<Tally, long>;

    internal sealed record Read : IRequest<Tally, long>;

    internal sealed record WhoAreYou : IRequest<Tally, string>;

    internal sealed record CountWaiting : IRequest<Tally, int>;

    internal sealed record Run(Func<Tally, Result<object>> Work) : IRequest<Tally, object>;

    internal sealed record Do(Action<Tally> Work) : IMessage<Tally>;

    internal sealed record Bump : ITallyMessage;

    internal sealed record Reset : IRequest<Tally>;

    internal sealed record Hold : IRequest<Tally>;

    internal sealed record Wait(Responder Responder) : IMessage<Tally>;

    internal sealed record Unhandled : IRequest<Tally, IResult>;

    /// <summary>How a test holds the actor up, and learns what it has reached.</summary>
    internal sealed class Signals
    {
        public TaskCompletionSource Held { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public TaskCompletionSource Release { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Channel<Responder> Parked { get; } = Channel.CreateUnbounded<Responder>();
    }
}

internal static class TallyApp
{
    extension(TestApp app)
    {
        public Tally.Signals Signals => app.Services.GetRequiredService<Tally.Signals>();

        public int ActiveTallies => app.Services.GetRequiredService<KeyedActors<Tally>>().ActiveCount;

        public Task<Responder> NextParkedAsync() =>
            app.Signals.Parked.Reader.ReadAsync().AsTask().WaitAsync(TestApp.Deadline);

        /// <summary>Holds the mailbox of the tally "a", and returns the request that does so.</summary>
        public async Task<Task<HttpResponseMessage>> HoldAsync()
        {
            var holding = app.Client.PostAsync("/tallies/a/hold");
            await app.Signals.Held.Task.WaitAsync(TestApp.Deadline);
            return holding;
        }
    }

    public static Task WhenAbandoned(this Responder responder)
    {
        var abandoned = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        responder.Abandoned.Register(abandoned.SetResult);
        return abandoned.Task.WaitAsync(TestApp.Deadline);
    }
}

internal enum TallyError
{
    Overdrawn,
    Locked,
}
