using System.Collections.Immutable;
using System.Net;
using System.Net.Http.Json;
using Actors;
using Actors.Storage;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc.Testing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;

namespace RestDemo.Tests;

/// <summary>The demo in this process, on a fake clock. It runs on Kestrel, which is what limits a body.</summary>
sealed class DemoApp : WebApplicationFactory<Lot>
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    readonly Arrivals arrivals = new();
    readonly Database own = new();
    readonly Database database;

    /// <param name="database">A file that outlasts this run. By default it has a new one.</param>
    /// <param name="now">Where the clock starts. By default it is on a whole second, as alarms are rounded up.</param>
    public DemoApp(Database database = null, DateTimeOffset? now = null)
    {
        this.database = database ?? own;
        Clock = new(now ?? DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds()));
        UseKestrel();
        Client = CreateClient();
    }

    public FakeTimeProvider Clock { get; }

    public WatchedStore Store => (WatchedStore)Services.GetRequiredService<IActorStore>();

    public HttpClient Client { get; }

    public ActorSystem Actors => Services.GetRequiredService<ActorSystem>();

    public KeyedActors<Lot> Lots => Services.GetRequiredService<KeyedActors<Lot>>();

    public async Task<LotState> OpenAsync(string key = "vase", int durationSeconds = 600)
    {
        var response = await Client.PutAsJsonAsync($"lots/{key}", new OpenLot("Vase", 100, durationSeconds));
        return await response.LotAsync(HttpStatusCode.Created);
    }

    public Task<HttpResponseMessage> BidAsync(string bidder, decimal amount, string key = "vase") =>
        Client.PostAsJsonAsync($"lots/{key}/bids", new PlaceBid(bidder, amount));

    public Task<LotState> LotAsync(string key = "vase") => Client.GetFromJsonAsync<LotState>($"lots/{key}");

    public Task<LotState[]> CatalogAsync() => Client.GetFromJsonAsync<LotState[]>("catalog");

    public Task<DemoSocket> ConnectAsync(string path = "lots/vase/live") =>
        DemoSocket.ConnectAsync(new(Client.BaseAddress, path));

    /// <summary>Completes once a request for this path has gone as far as it can without waiting.</summary>
    public Task ArrivalAsync(string path) => arrivals.Of(path).Task.WaitAsync(Patience);

    /// <summary>All that the catalog holds, with any keys that <c>/catalog</c> would leave out.</summary>
    public ValueTask<ImmutableHashSet<string>> ListedKeysAsync() =>
        Services.GetRequiredService<ActorRef<Catalog>>().RequestAsync(new GetOpenKeys());

    public override async ValueTask DisposeAsync()
    {
        await base.DisposeAsync();
        own.Dispose();
    }

    protected override void ConfigureWebHost(IWebHostBuilder builder) => builder
        .UseSetting("urls", "http://127.0.0.1:0")
        .UseSetting("ConnectionStrings:Actors", database.ConnectionString)
        .UseSetting("Actors:Storage:Timeout", "23:00:00") // So that moving the clock fails no call to the store.
        .ConfigureServices(services =>
        {
            var create = services.Single(service => service.ServiceType == typeof(IActorStore)).ImplementationFactory;
            services.AddSingleton<IActorStore>(provider => new WatchedStore((IActorStore)create(provider)));
        })
        .ConfigureServices(services => services
            .AddSingleton<TimeProvider>(Clock)
            .AddSingleton<IStartupFilter>(arrivals)
            .AddLogging(logging => logging.ClearProviders()));
}
