using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.TestHost;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Testing;

namespace Actors.Web.Tests.Support;

/// <summary>A running application: real Kestrel on a free loopback port, unless told to use TestServer.</summary>
internal sealed class TestApp : IAsyncDisposable
{
    /// <summary>How long a test waits for something that should happen at once.</summary>
    public static readonly TimeSpan Deadline = TimeSpan.FromSeconds(30);

    TestApp(WebApplication app, bool inMemory)
    {
        App = app;
        Client = inMemory ? app.GetTestClient() : new HttpClient { BaseAddress = new Uri(app.Urls.Single()) };
        Client.Timeout = Deadline;
    }

    public WebApplication App { get; }

    public HttpClient Client { get; }

    public Uri Address => Client.BaseAddress;

    public IServiceProvider Services => App.Services;

    public ActorSystem System => Services.GetRequiredService<ActorSystem>();

    /// <summary>Warnings and errors, unless <c>configure</c> lowers the level.</summary>
    public IReadOnlyList<FakeLogRecord> Logs => Services.GetFakeLogCollector().GetSnapshot();

    public static async Task<TestApp> StartAsync(
        Action<WebApplicationBuilder> configure,
        Action<WebApplication> map,
        Action<ListenOptions> listen = null,
        string environment = "Production",
        bool inMemory = false)
    {
        // Watching the settings files would cost each application one of the few inotify instances a user has.
        var builder = WebApplication.CreateBuilder(new WebApplicationOptions
        {
            Args = ["--hostBuilder:reloadConfigOnChange=false"],
            EnvironmentName = environment,
            ApplicationName = typeof(TestApp).Assembly.GetName().Name,
        });
        builder.Logging.ClearProviders().AddFakeLogging().SetMinimumLevel(LogLevel.Warning);
        builder.WebHost.ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0, listen ?? (_ => { })));
        if (inMemory)
        {
            builder.WebHost.UseTestServer();
        }

        configure(builder);
        var app = builder.Build();
        try
        {
            map(app);
            await app.StartAsync();
            return new TestApp(app, inMemory);
        }
        catch
        {
            await app.DisposeAsync();
            throw;
        }
    }

    /// <summary>The <c>ws</c> or <c>wss</c> address of a path.</summary>
    public Uri SocketAddress(string path) => new("ws" + new Uri(Address, path).AbsoluteUri["http".Length..]);

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        await App.StopAsync(Deadline);
        await App.DisposeAsync();
    }
}
