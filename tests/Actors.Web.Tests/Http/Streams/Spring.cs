using System.Runtime.CompilerServices;
using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Web.Tests.Http.Streams;

/// <summary>An actor that streams whatever its request carries.</summary>
internal sealed class Spring : Actor
{
    public const string Events = "text/event-stream";
    public const string Lines = "application/x-ndjson";

    /// <summary>Starts an application whose root streams <paramref name="items"/>.</summary>
    public static Task<TestApp> StartAsync<T>(
        IAsyncEnumerable<T> items,
        Action<WebApplicationBuilder> configure = null,
        Action<WebApplication> map = null,
        Action<ListenOptions> listen = null) => TestApp.StartAsync(
        builder =>
        {
            builder.Services.AddActors().AddActor<Spring>().AddWeb(web => web.MapError(TallyError.Locked, 423));
            configure?.Invoke(builder);
        },
        app =>
        {
            map?.Invoke(app);
            app.MapActor<Spring>("/").MapMethods("/", ["GET", "HEAD"], () => new Pour<T>(items));
        },
        listen);

    public static IAsyncEnumerable<T> Of<T>(params T[] items) => items.ToAsyncEnumerable();

    public static TaskCompletionSource Signal() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>The numbers from 1 to <paramref name="count"/>, then whatever <paramref name="end"/> does.</summary>
    public static async IAsyncEnumerable<int> Count(
        int count, Func<CancellationToken, Task> end, [EnumeratorCancellation] CancellationToken token = default)
    {
        for (var number = 1; number <= count; number++)
        {
            yield return number;
        }

        await end(token);
    }

    public static IAsyncEnumerable<int> CountAndIdle(int count) =>
        Count(count, token => Task.Delay(Timeout.Infinite, token));

    protected override Behavior Receive() => new Behavior()
        .Stream((Pour<int> pour) => pour.Items)
        .Stream((Pour<string> pour) => pour.Items)
        .Stream((Pour<Drop> pour) => pour.Items)
        .On((Hold hold) => hold.Until);

    internal sealed record Pour<T>(IAsyncEnumerable<T> Items) : IStreamRequest<Spring, T>;

    internal sealed record Hold(Task Until) : IMessage<Spring>;

    internal record Drop(string Text);
}
