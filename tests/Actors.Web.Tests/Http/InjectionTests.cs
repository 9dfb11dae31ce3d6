using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Web.Tests.Http;

public sealed class InjectionTests
{
    [Fact]
    public async Task An_actor_that_takes_an_unregistered_service_fails_the_start()
    {
        const string Advice = "takes 'wanted', but System.Version is not a registered service.";

        Assert.Contains(Advice, await FailureAsync(services => services.AddActors().AddActor<Needy<Version>>()));
        Assert.Contains(Advice, await FailureAsync(services => services.AddActors().AddKeyedActor<Needy<Version>>()));
        Assert.Contains(Advice, await FailureAsync(map: app => app.MapWebSocketActor<NeedySocket>("/ws")));
    }

    [Fact]
    public async Task A_handle_of_an_unregistered_actor_names_the_call_that_is_missing()
    {
        Assert.EndsWith(
            "takes ActorRef<Lenient>, but Lenient is not registered. After AddActors(), call AddActor<Lenient>().",
            await FailureAsync(services => services.AddActors().AddActor<Needy<ActorRef<Lenient>>>()));
        Assert.EndsWith(
            "call AddKeyedActor<Lenient>().",
            await FailureAsync(map: app => app.MapPost("/plain", (KeyedActors<Lenient> _) => "")));
    }

    [Fact]
    public async Task A_handle_of_the_wrong_kind_names_the_right_one()
    {
        Assert.Equal(
            "Service takes ActorRef<Tally>, but Tally is registered with AddKeyedActor. " +
            "Take KeyedActors<Tally> instead.",
            await FailureAsync(services => services.AddScoped<Service>()));
        Assert.EndsWith(
            "registered with AddActor. Take ActorRef<Lenient> instead.",
            await FailureAsync(
                services => services.AddKeyedSingleton("a", "text").AddActors().AddActor<Lenient>(),
                app => app.MapPost("/plain", (KeyedActors<Lenient> _) => "")));
    }

    [Fact]
    public async Task Keyed_services_and_defaults_satisfy_a_constructor()
    {
        await using var app = await Tally.StartAsync(
            web => web.MapActor<Lenient>("/lenient").MapGet("/", () => new Describe()),
            builder => builder.Services.AddKeyedSingleton("a", "text").AddActors().AddActor<Lenient>());

        Assert.Equal("\"text 3\"", await app.Client.GetAsync("/lenient").Is(200));
    }

    static async Task<string> FailureAsync(Action<IServiceCollection> add = null, Action<WebApplication> map = null) =>
        (await Assert.ThrowsAsync<InvalidOperationException>(
            () => Tally.StartAsync(map, builder => add?.Invoke(builder.Services)))).Message;

    sealed record Describe : IRequest<Lenient, string>;

    sealed record Service(ActorRef<Tally> Tally);

    sealed class Lenient([FromKeyedServices("a")] string text, int count = 3) : Actor
    {
        protected override Behavior Receive() => new Behavior().Answer((Describe _) => $"{text} {count}");
    }

    sealed class Needy<T>(T wanted) : Actor
    {
        protected override Behavior Receive() => new Behavior().On((object _) => Reply(wanted));
    }

    sealed class NeedySocket(Version wanted) : WebSocketActor
    {
        protected override Behavior Receive() => new Behavior().On((object _) => Socket.SendJson(wanted));
    }
}
