using System.Collections.Concurrent;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;

namespace RestDemo.Tests;

/// <summary>Signals the first request for each path, so that a test moves the clock only after it.</summary>
sealed class Arrivals : IStartupFilter
{
    readonly ConcurrentDictionary<string, TaskCompletionSource> paths = [];

    public TaskCompletionSource Of(string path) =>
        paths.GetOrAdd(path, _ => new(TaskCreationOptions.RunContinuationsAsynchronously));

    public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) => app => next(
        app.Use(async (context, rest) =>
        {
            var arrival = Of(context.Request.Path);
            var handling = rest(context);
            arrival.TrySetResult();
            await handling;
        }));
}
