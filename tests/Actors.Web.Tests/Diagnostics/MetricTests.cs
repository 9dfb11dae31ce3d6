using System.Diagnostics.Metrics;
using System.Net.WebSockets;
using Actors.Tests;
using Actors.Web.Tests.Support;

namespace Actors.Web.Tests.Diagnostics;

[Collection(typeof(Listening))]
public sealed class MetricTests : IAsyncLifetime
{
    const string Tills = "actor.type=Till";

    Observed shop;

    ActorRef<Till> Till => shop.Get<KeyedActors<Till>>()["a"];

    public async ValueTask InitializeAsync() => shop = await Observed.StartAsync(builder =>
    {
        builder.Configuration["Actors:MailboxLimit"] = "2";
        builder.Configuration["Actors:MaxActive"] = "2";
    });

    public ValueTask DisposeAsync() => shop.DisposeAsync();

    [Fact]
    public async Task Live_actors_are_counted_by_type_and_not_by_key()
    {
        Assert.Equal(0, shop.Read("actors.active")[Tills]);

        await shop.App.Client.PostAsync("/tills/a/pay").Is(200);
        await shop.App.Client.PostAsync("/tills/b/pay").Is(200);

        Assert.Equal(new() { [Tills] = 2, ["actor.type=Books"] = 1 }, shop.Read("actors.active"));
    }

    [Fact]
    public async Task A_wait_is_recorded_as_a_handler_begins_and_its_duration_as_it_ends()
    {
        await Till.RequestAsync(new Pay()).Soon();
        var stalled = await StallAsync();

        Assert.Equal(2, shop.Read("actors.mailbox.wait")[Tills]);
        Assert.Equal(1, shop.Read("actors.handler.duration")[Tills]);
        stalled.SetResult();
    }

    [Fact]
    public async Task A_full_mailbox_shows_as_depth_and_as_shed_requests()
    {
        var stalled = await StallAsync();
        Task[] waiting = [Till.RequestAsync(new Pay()).Soon(), Till.RequestAsync(new Pay()).Soon()];

        await shop.App.Client.PostAsync("/tills/a/pay").Is(503);
        await Till.RequestAsync(new Pay()).FailsWith(SystemError.MailboxFull);
        await shop.App.Client.PostAsync("/tills/b/pay").Is(200);
        await shop.App.Client.PostAsync("/tills/c/pay").Is(503);

        Assert.Equal(2, shop.Read("actors.mailbox.depth")[Tills]);
        Assert.Equal(
            new() { [$"{Tills} error.type=MailboxFull"] = 2, [$"{Tills} error.type=TooManyActors"] = 1 },
            shop.Read("actors.requests.shed"));
        stalled.SetResult();
        await Task.WhenAll(waiting);
        Assert.Equal(0, shop.Read("actors.mailbox.depth")[Tills]);
    }

    [Fact]
    public async Task A_forwarded_request_that_is_refused_counts_as_shed()
    {
        var stalled = await StallAsync();
        Task[] waiting = [Till.RequestAsync(new Pay()).Soon(), Till.RequestAsync(new Pay()).Soon()];
        var relay = shop.Get<ActorSystem>().Spawn(self => new Behavior().On((Pay _) => self.Forward(Till)));

        await relay.RequestAsync(new Pay()).FailsWith(SystemError.MailboxFull);

        Assert.Equal(new() { [$"{Tills} error.type=MailboxFull"] = 1 }, shop.Read("actors.requests.shed"));
        stalled.SetResult();
        await Task.WhenAll(waiting);
    }

    [Fact]
    public async Task Failures_restarts_and_dead_letters_are_counted()
    {
        await shop.App.Client.PostAsync("/tills/a/jam").Is(500);
        await Till.RequestAsync(new Unheard()).FailsWith(SystemError.UnexpectedMessage);

        Assert.Equal(new() { [$"{Tills} error.type=System.IO.IOException"] = 1 }, shop.Read("actors.failures"));
        Assert.Equal(new() { [Tills] = 1 }, shop.Read("actors.restarts"));
        Assert.Equal(new() { [$"{Tills} error.type=UnexpectedMessage"] = 1 }, shop.Read("actors.dead_letters"));
    }

    [Fact]
    public async Task Writes_to_the_store_are_counted_by_outcome_and_timed()
    {
        var books = shop.Get<ActorRef<Books>>();
        await books.RequestAsync(new Book()).Soon();
        shop.Store.FailNextWrite();
        await books.RequestAsync(new Book()).FailsWith(SystemError.StoreUnavailable);

        Assert.Equal(
            new() { ["actor.type=Books outcome=committed"] = 1, ["actor.type=Books outcome=failed"] = 1 },
            shop.Read("actors.store.writes"));
        Assert.Equal(new() { [""] = 2 }, shop.Read("actors.store.duration"));
    }

    [Fact]
    public async Task A_socket_counts_while_it_is_open()
    {
        const string Windows = "actor.type=Window network.protocol.name=websocket";
        using var socket = new ClientWebSocket();
        await socket.ConnectAsync(shop.App.SocketAddress("/window"), default).Soon();
        await socket.SendAsync("hi"u8.ToArray(), WebSocketMessageType.Text, true, default);
        await socket.ReceiveAsync(new byte[8], default).Soon();
        Assert.Equal(new() { [Windows] = 1 }, shop.Read("actors.sockets.open"));

        await socket.CloseAsync(WebSocketCloseStatus.NormalClosure, null, default).Soon();

        Assert.Equal(new() { [Windows] = 0 }, shop.Read("actors.sockets.open"));
    }

    [Fact]
    public async Task A_listener_that_throws_is_logged_and_harms_no_actor()
    {
        using var listener = new MeterListener
        {
            InstrumentPublished = (instrument, self) =>
            {
                if (instrument.Meter.Name == "Actors")
                {
                    self.EnableMeasurementEvents(instrument);
                }
            },
        };
        listener.SetMeasurementEventCallback<long>((_, _, _, _) => throw new FormatException());
        listener.SetMeasurementEventCallback<double>((_, _, _, _) => throw new FormatException());
        listener.Start();

        await shop.App.Client.PostAsync("/tills/a/jam").Is(500);

        Assert.Equal("1", await shop.App.Client.PostAsync("/tills/a/pay").Is(200));
        Assert.Contains(shop.App.Logs, log => log.Exception is FormatException);
    }

    async Task<TaskCompletionSource> StallAsync()
    {
        var (reached, until) = (Waiting.Signal(), Waiting.Signal());
        _ = Till.RequestAsync(new Stall(reached, until.Task)).AsTask();
        await reached.Task.Soon();
        return until;
    }
}
