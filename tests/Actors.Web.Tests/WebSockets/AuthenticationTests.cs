using System.Net.WebSockets;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Actors.Web.Tests.WebSockets;

public sealed class AuthenticationTests
{
    static readonly SymmetricSecurityKey Key = new(RandomNumberGenerator.GetBytes(32));

    [Fact]
    public async Task A_refused_caller_starts_no_actor()
    {
        await using var server = await StartAsync();
        var otherKey = new SymmetricSecurityKey(RandomNumberGenerator.GetBytes(32));

        Assert.Equal(401, await server.StatusAsync());
        Assert.Equal(401, await server.StatusAsync(configure: Token("ada", server.Clock.Start.AddHours(1), otherKey)));
        Assert.Equal(403, await server.StatusAsync(configure: Token("bob", server.Clock.Start.AddHours(1), Key)));
        Assert.Equal(0, server.Journal.Constructed);
    }

    [Fact]
    public async Task A_token_that_only_clock_skew_lets_through_opens_no_socket()
    {
        await using var server = await StartAsync();
        var token = Token("ada", server.Clock.Start.AddHours(1), Key);
        server.Clock.Advance(TimeSpan.FromHours(1));

        Assert.Equal(401, await server.StatusAsync(configure: token));
        Assert.Equal(0, server.Journal.Constructed);
    }

    [Theory]
    [InlineData(1, Wire.Http1)]
    [InlineData(1, Wire.Http2Tls)]
    [InlineData(24 * 400, Wire.Http1)]
    public async Task The_actor_knows_its_user_until_the_token_expires_and_closes_with_1008(int hours, Wire wire)
    {
        await using var server = await StartAsync(wire: wire);
        var expires = server.Clock.Start.AddHours(hours);
        var client = await server.ConnectAsync(configure: Token("ada", expires, Key));
        Assert.Equal("ada", await client.ReadTextAsync());
        await client.AskAsync("Once this is answered, the server is watching the clock.");

        server.Clock.SetUtcNow(expires.AddSeconds(-2));
        Assert.Equal("open", await client.AskAsync("open"));
        server.Clock.SetUtcNow(expires);

        Assert.Equal(1008, await client.ReadCloseAsync());
        Assert.Equal(SocketCloseReason.AuthenticationExpired, (await server.Journal.NextEndingAsync()).Code);
    }

    [Fact]
    public async Task An_endpoint_may_keep_sockets_open_past_expiry()
    {
        await using var server = await StartAsync(closeOnExpiration: false);
        var client = await server.ConnectAsync(configure: Token("ada", server.Clock.Start.AddHours(1), Key));
        await client.ReadTextAsync();

        server.Clock.Advance(TimeSpan.FromHours(2));

        Assert.Equal("open", await client.AskAsync("open"));
    }

    static Task<SocketServer> StartAsync(bool closeOnExpiration = true, Wire wire = Wire.Http1) =>
        SocketServer.StartAsync(
            app => app.MapWebSocketActor<Greeter>("/ws")
                .WithOptions(options => options.CloseOnAuthenticationExpiration = closeOnExpiration)
                .RequireAuthorization(policy => policy.RequireUserName("ada")),
            builder => builder.Services.AddAuthorization().AddAuthentication().AddJwtBearer(jwt =>
                jwt.TokenValidationParameters = new()
                {
                    IssuerSigningKey = Key,
                    ValidIssuer = "tests",
                    ValidAudience = "tests",
                    NameClaimType = "name",
                }),
            wire);

    static Action<ClientWebSocketOptions> Token(string name, DateTimeOffset expires, SecurityKey key)
    {
        var token = new JsonWebTokenHandler().CreateToken(new SecurityTokenDescriptor
        {
            Issuer = "tests",
            Audience = "tests",
            Claims = new Dictionary<string, object> { ["name"] = name },
            Expires = expires.UtcDateTime,
            SigningCredentials = new(key, SecurityAlgorithms.HmacSha256),
        });
        return client => client.SetRequestHeader("Authorization", $"Bearer {token}");
    }

    sealed class Greeter(Journal journal) : Puppet(journal)
    {
        protected override ValueTask OnStartAsync()
        {
            Socket.SendText(Request.User.Identity.Name);
            return base.OnStartAsync();
        }
    }
}
