using System.Net;
using System.Security.Claims;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Actors.Web.Tests.Http;

public sealed class HostingTests
{
    [Theory]
    [InlineData(1, false)]
    [InlineData(2, false)]
    [InlineData(1, true)]
    [InlineData(2, true)]
    public async Task Routes_and_responders_work_over_each_protocol(int major, bool tls)
    {
        using var certificate = SelfSigned();
        await using var app = await Tally.StartAsync(listen: listen =>
        {
            listen.Protocols = major == 1 ? HttpProtocols.Http1 : HttpProtocols.Http2;
            if (tls)
            {
                listen.UseHttps(certificate);
            }
        });
        var handler = new HttpClientHandler
        {
            ServerCertificateCustomValidationCallback = (_, shown, _, _) => shown.Thumbprint == certificate.Thumbprint,
        };
        using var client = new HttpClient(handler)
        {
            BaseAddress = app.Address,
            DefaultRequestVersion = major == 1 ? HttpVersion.Version11 : HttpVersion.Version20,
            DefaultVersionPolicy = HttpVersionPolicy.RequestVersionExact,
        };
        using var hangUp = new CancellationTokenSource();
        _ = client.PostAsync("/tallies/a/wait", new StringContent("body"), hangUp.Token);
        var responder = await app.NextParkedAsync();

        using var response = await client.PostAsync("/tallies/a/add/2");
        await hangUp.CancelAsync();

        Assert.Equal((major, tls ? "https" : "http"), (response.Version.Major, app.Address.Scheme));
        Assert.Equal("2", await response.Content.ReadAsStringAsync());
        Assert.Equal(4, responder.Request.Body.Length);
        await responder.WhenAbandoned();
    }

    [Fact]
    public async Task Each_user_has_an_actor_and_a_refused_caller_starts_none()
    {
        var key = new SymmetricSecurityKey(RandomNumberGenerator.GetBytes(32));
        await using var app = await Tally.StartAsync(
            web =>
            {
                var mine = web.MapActor<Tally>("/me", key: context => context.User.FindFirstValue("sub"))
                    .RequireAuthorization();
                mine.MapPost("/", () => new Tally.Add(1));
                mine.MapPost("/reset", () => new Tally.Reset()).RequireAuthorization(only => only.RequireRole("admin"));
                mine.MapPost("/name", (Responder responder) =>
                    new Tally.Do(_ => responder.Respond(Results.Text(responder.Request.User.FindFirstValue("sub")))));
            },
            builder => builder.Services.AddAuthorization().AddAuthentication().AddJwtBearer(jwt =>
            {
                jwt.MapInboundClaims = false;
                jwt.TokenValidationParameters =
                    new() { IssuerSigningKey = key, ValidIssuer = "us", ValidAudience = "us" };
            }));

        await app.Client.PostAsync("/me").Is(401);
        await Post("/me", "ada", new SymmetricSecurityKey(RandomNumberGenerator.GetBytes(32))).Is(401);
        await Post("/me/reset", "ada", key).Is(403);
        Assert.Equal(0, app.ActiveTallies);

        Assert.Equal("1", await Post("/me", "ada", key).Is(200));
        Assert.Equal("2", await Post("/me", "ada", key).Is(200));
        Assert.Equal("1", await Post("/me", "bob", key).Is(200));
        Assert.Equal("bob", await Post("/me/name", "bob", key).Is(200));

        Task<HttpResponseMessage> Post(string path, string user, SecurityKey signer)
        {
            var token = new JsonWebTokenHandler().CreateToken(new SecurityTokenDescriptor
            {
                Issuer = "us",
                Audience = "us",
                Subject = new ClaimsIdentity([new Claim("sub", user)]),
                SigningCredentials = new(signer, SecurityAlgorithms.HmacSha256),
            });
            return app.Client.SendAsync(
                new(HttpMethod.Post, path) { Headers = { Authorization = new("Bearer", token) } });
        }
    }

    [Fact]
    public async Task Two_hosts_in_one_process_share_nothing()
    {
        await using var first = await Tally.StartAsync(
            configure: host => host.Services.AddActors().AddWeb(web => web.MapError(SystemError.InvalidKey, 404)));
        await using var second = await Tally.StartAsync();

        Assert.Equal("5", await first.Client.PostAsync("/tallies/a/add/5").Is(200));
        await first.Client.GetAsync("/tallies/a%2Fb").Is(404);
        await first.App.StopAsync();

        Assert.Equal("1", await second.Client.PostAsync("/tallies/a/add/1").Is(200));
        await second.Client.GetAsync("/tallies/a%2Fb").Is(400);
    }

    [Fact]
    public async Task Nothing_ambient_in_a_request_reaches_a_handler()
    {
        var ambient = new AsyncLocal<string>();
        var scopes = new LoggerExternalScopeProvider();
        var accessor = new HttpContextAccessor();
        await using var app = await Tally.StartAsync(
            web =>
            {
                web.Use(async (context, next) =>
                {
                    ambient.Value = "local";
                    using var scope = scopes.Push("scope");
                    await next(context);
                });
                web.MapActor<Tally>("/{key}").MapGet("/", () =>
                {
                    var outside = Look();
                    return new Tally.Run(_ => $"{outside} then {Look()}");
                });
            },
            builder => builder.Services.AddSingleton<IHttpContextAccessor>(accessor));

        // The first request starts the actor. The later ones find it idle, and may run it on the request's thread.
        for (var request = 0; request < 3; request++)
        {
            Assert.Equal("\"[local,/a,scope] then [,]\"", await app.Client.GetAsync("/a").Is(200));
        }

        string Look()
        {
            List<object> found = [ambient.Value, accessor.HttpContext?.Request.Path];
            scopes.ForEachScope((scope, list) => list.Add(scope), found);
            return $"[{string.Join(',', found)}]";
        }
    }

    static X509Certificate2 SelfSigned()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var made = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));

        // Windows cannot serve TLS with a key that has never been stored.
        return X509CertificateLoader.LoadPkcs12(made.Export(X509ContentType.Pkcs12), null);
    }
}
