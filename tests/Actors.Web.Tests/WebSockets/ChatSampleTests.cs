using System.Text.Json.Serialization;

namespace Actors.Web.Tests.WebSockets;

public sealed class ChatSampleTests
{
    [Fact]
    public async Task The_manuals_chat_room_relays_what_a_member_says()
    {
        await using var server = await SocketServer.StartAsync(app =>
        {
            // <sample:websocket-map>
            app.MapWebSocketActor<ChatMember>("/rooms/{room}")
                .WithJsonMessages<ChatMessage>()
                .WithOptions(options => options.MaxMessageBytes = 4096);
            // </sample>
        });
        var ada = await server.ConnectAsync("/rooms/lobby?name=ada");
        Assert.Equal("""{"type":"said","name":"ada","text":"joined"}""", await ada.ReadTextAsync());
        var bob = await server.ConnectAsync("/rooms/lobby?name=bob");
        await bob.ReadTextAsync();
        await ada.ReadTextAsync();

        await ada.SayAsync("""{"type":"say","text":"hi"}""");

        Assert.Equal("""{"type":"said","name":"ada","text":"hi"}""", await bob.ReadTextAsync());
        Assert.Equal(400, await server.StatusAsync("/rooms/lobby"));
    }

    [Fact]
    public async Task The_manuals_chat_room_lets_nobody_speak_for_another()
    {
        await using var server = await SocketServer.StartAsync(
            app => app.MapWebSocketActor<ChatMember>("/rooms/{room}").WithJsonMessages<ChatMessage>());
        var ada = await server.ConnectAsync("/rooms/lobby?name=ada");
        await ada.ReadTextAsync();

        Assert.Contains("InvalidMessage", await ada.AskAsync("""{"type":"said","name":"bob","text":"hi"}"""));
    }

    // <sample:websocket-chat>
    [JsonDerivedType(typeof(Say), "say")]
    abstract record ChatMessage;

    sealed record Say(string Text) : ChatMessage;

    sealed record Said(string Type, string Name, string Text);

    sealed class ChatMember : WebSocketActor
    {
        string Room => $"rooms/{Request.RouteValues["room"]}";

        protected override ValueTask OnHandshakeAsync(WebSocketHandshake handshake)
        {
            if (!Request.Query.ContainsKey("name"))
            {
                handshake.Refuse(400);
            }

            return ValueTask.CompletedTask;
        }

        protected override ValueTask OnStartAsync()
        {
            Join(Room);
            Announce("joined");
            return ValueTask.CompletedTask;
        }

        protected override Behavior Receive() => new Behavior()
            .On((Say say) => Announce(say.Text))
            .On((Said said) => Socket.SendJson(said));

        void Announce(string text) =>
            ActorSystem.Groups[Room].Publish(new Said("said", Request.Query["name"].ToString(), text));
    }
    // </sample>
}
