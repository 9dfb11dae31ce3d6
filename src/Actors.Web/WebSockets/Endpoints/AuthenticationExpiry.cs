using Actors.Web.Sockets;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Http;

namespace Actors.Web.WebSockets;

/// <summary>Closes a connection when the token or cookie that opened it expires.</summary>
internal sealed class AuthenticationExpiry : IDisposable
{
    // A timer reaches only 49 days, and a token may last for years.
    static readonly TimeSpan LongestWait = TimeSpan.FromDays(1);

    readonly SocketConnection connection;
    readonly DateTimeOffset expires;
    readonly TimeProvider time;
    readonly ITimer timer;

    AuthenticationExpiry(SocketConnection connection, DateTimeOffset expires, TimeProvider time)
    {
        this.connection = connection;
        this.expires = expires;
        this.time = time;
        timer = time.CreateTimer(
            static self => ((AuthenticationExpiry)self!).Check(),
            this,
            Timeout.InfiniteTimeSpan,
            Timeout.InfiniteTimeSpan);
        Check();
    }

    public static AuthenticationExpiry? Watch(
        HttpContext context, SocketConnection connection, WebSocketSettings settings) =>
        Of(context, settings.Options) is { } expires ? new(connection, expires, settings.Time) : null;

    /// <summary>When a socket that this request opens must close, if ever.</summary>
    public static DateTimeOffset? Of(HttpContext context, WebSocketActorOptions options) =>
        options.CloseOnAuthenticationExpiration
            ? context.Features.Get<IAuthenticateResultFeature>()?.AuthenticateResult?.Properties?.ExpiresUtc
            : null;

    public void Dispose() => timer.Dispose();

    // Safe against Dispose: a disposed timer ignores Change, and a connection that has ended ignores Close.
    void Check()
    {
        var left = expires - time.GetUtcNow();
        if (left <= TimeSpan.Zero)
        {
            connection.Close(Closure.AuthenticationExpired);
        }
        else
        {
            timer.Change(left < LongestWait ? left : LongestWait, Timeout.InfiniteTimeSpan);
        }
    }
}
