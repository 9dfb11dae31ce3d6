namespace Docs.Tests;

public sealed class SupervisionSamples : SampleHost
{
    sealed class Importer(Journal<string> log) : Actor
    {
        // <sample:supervision-rules>
        protected override Supervision Supervision { get; } = Supervision.Stop
            .When<FormatException>(Supervision.Resume)
            .When<IOException>(Supervision.Restart with { MaxRestarts = 5, Backoff = TimeSpan.FromSeconds(1) });
        // </sample>

        protected override Behavior Receive() => new Behavior().On((Exception failure) => Task.FromException(failure));

        // <sample:restart-hooks>
        protected override ValueTask OnRestartingAsync(ActorError reason)
        {
            log.Add($"giving up: {reason.Cause?.Message}"); // On the old instance.
            return default;
        }

        protected override ValueTask OnRestartedAsync(ActorError reason)
        {
            log.Add("back again"); // On the new one.
            return default;
        }
        // </sample>
    }

    sealed class Stage(Journal<string> log, string name) : Actor
    {
        protected override Behavior Receive() => new Behavior().On((Exception failure) => Task.FromException(failure));

        protected override ValueTask OnStopAsync(ActorError reason)
        {
            log.Add($"{name} {reason.Code}");
            return default;
        }
    }

    // <sample:supervision-children>
    sealed class Pipeline : Actor
    {
        protected override Supervision ChildSupervision { get; } = (Supervision.Restart with { AllForOne = true })
            .When<UnauthorizedAccessException>(Supervision.Escalate);

        protected override Supervision Supervision => Supervision.Stop;

        protected override Behavior Receive()
        {
            var reader = Spawn<Stage>("reader");
            Spawn<Stage>("writer");
            return new Behavior().On((object _) => Forward(reader));
        }
    }
    // </sample>

    [Fact]
    public async Task Rules_and_hooks()
    {
        ActorRef importer = System.Spawn<Importer>();

        await importer.RequestAsync(new FormatException("bad line")).FailsWith(SystemError.RuntimeError);
        await importer.RequestAsync(new IOException("no disk")).FailsWith(SystemError.RuntimeError);
        await System.ShutdownAsync().Soon(); // Cuts the back-off short.

        Assert.Equal(["giving up: no disk", "back again"], Journal.Rest());
    }

    [Fact]
    public async Task Children()
    {
        ActorRef pipeline = System.Spawn<Pipeline>();

        pipeline.Send(new IOException());
        Assert.Equal(["reader RuntimeError", "writer RuntimeError"], (await Journal.Next(2)).Order());
        pipeline.Send(new UnauthorizedAccessException());

        Assert.IsType<UnauthorizedAccessException>((await pipeline.WaitForExitAsync().Soon()).Cause);
    }
}
