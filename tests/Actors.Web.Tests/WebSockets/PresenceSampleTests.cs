using System.Net;
using System.Security.Claims;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Actors.Web.Tests.WebSockets;

public sealed class PresenceSampleTests
{
    readonly SymmetricSecurityKey signingKey = new(RandomNumberGenerator.GetBytes(32));

    [Fact]
    public async Task The_manuals_room_says_who_is_here_as_members_come_and_go()
    {
        await using var server = await StartAsync();
        var ada = await server.ConnectAsync($"/rooms/lobby?access_token={Token("ada")}");
        Assert.Equal("""{"names":["ada"]}""", await ada.ReadTextAsync());

        var bob = await server.ConnectAsync($"/rooms/lobby?access_token={Token("bob")}");
        Assert.Equal("""{"names":["ada","bob"]}""", await ada.ReadTextAsync());
        bob.Abort();

        Assert.Equal("""{"names":["ada"]}""", await ada.ReadTextAsync());
        Assert.Equal(401, await server.StatusAsync("/rooms/lobby"));
    }

    [Fact]
    public async Task The_manuals_cart_belongs_to_the_tokens_user()
    {
        await using var server = await StartAsync();

        Assert.Equal("""["tea"]""", await AddAsync("tea", Token("ada")));
        Assert.Equal("""["jam"]""", await AddAsync("jam", Token("bob")));
        Assert.Equal("""["tea","jam"]""", await AddAsync("jam", Token("ada")));
        var refusal = await Assert.ThrowsAsync<HttpRequestException>(() => AddAsync("jam", "forged"));
        Assert.Equal(HttpStatusCode.Unauthorized, refusal.StatusCode);

        async Task<string> AddAsync(string item, string token)
        {
            using var client = new HttpClient { BaseAddress = new(server.App.Urls.First()) };
            client.DefaultRequestHeaders.Authorization = new("Bearer", token);
            using var response = await client.PostAsync($"/cart/{item}", null);
            return await response.EnsureSuccessStatusCode().Content.ReadAsStringAsync();
        }
    }

    Task<SocketServer> StartAsync() => SocketServer.StartAsync(
        app =>
        {
            // <sample:jwt-routes>
            app.MapActor<Cart>("/cart", key: http => http.User.FindFirstValue(ClaimTypes.NameIdentifier))
                .RequireAuthorization()
                .MapPost("/{item}", (string item) => new AddItem(item));
            app.MapWebSocketActor<Member>("/rooms/{room}").RequireAuthorization();
            // </sample>
        },
        builder =>
        {
            // <sample:jwt-services>
            builder.Services.AddActors().AddKeyedActor<Cart>().AddKeyedActor<Room>().AddWeb();
            builder.Services.AddAuthorization().AddAuthentication().AddJwtBearer(jwt =>
            {
                jwt.TokenValidationParameters = new()
                {
                    IssuerSigningKey = signingKey,
                    ValidIssuer = "shop",
                    ValidAudience = "shop",
                    NameClaimType = "name",
                };
                jwt.Events.OnMessageReceived = context =>
                {
                    if (context.Request.Path.StartsWithSegments("/rooms"))
                    {
                        context.Token = context.Request.Query["access_token"];
                    }

                    return Task.CompletedTask;
                };
            });
            // </sample>
        });

    string Token(string user) => new JsonWebTokenHandler().CreateToken(new SecurityTokenDescriptor
    {
        Issuer = "shop",
        Audience = "shop",
        Claims = new Dictionary<string, object> { ["sub"] = $"id-{user}", ["name"] = user },
        SigningCredentials = new(signingKey, SecurityAlgorithms.HmacSha256),
    });

    sealed record AddItem(string Item) : IRequest<Cart, string[]>;

    sealed class Cart : Actor
    {
        string[] items = [];

        protected override Behavior Receive() => new Behavior().Answer((AddItem add) => items = [.. items, add.Item]);
    }

    // <sample:presence>
    sealed record Enter(ActorRef<Member> Member, string Name) : IMessage<Room>;

    sealed record Present(string[] Names) : IMessage<Member>;

    sealed class Member(KeyedActors<Room> rooms) : WebSocketActor
    {
        protected override ValueTask OnStartAsync()
        {
            rooms[Request.RouteValues["room"]].Send(new Enter(Self.As<Member>(), Request.User.Identity!.Name!));
            return ValueTask.CompletedTask;
        }

        protected override Behavior Receive() => new Behavior().On((Present present) => Socket.SendJson(present));
    }

    sealed class Room : Actor
    {
        readonly Dictionary<ActorRef, string> members = [];

        protected override Behavior Receive() => new Behavior()
            .On((Enter enter) =>
            {
                Monitor(enter.Member);
                members[enter.Member] = enter.Name;
                Announce();
            })
            .On((Down down) =>
            {
                members.Remove(down.Actor);
                Announce();
            });

        void Announce()
        {
            var present = new Present([.. members.Values.Order()]);
            foreach (var member in members.Keys)
            {
                member.Send(present);
            }
        }
    }
    // </sample>
}
