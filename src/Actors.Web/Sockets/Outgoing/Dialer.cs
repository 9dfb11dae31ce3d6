namespace Actors.Web.Sockets;

/// <summary>A transport that has just opened, and how to make the notice that gives the actor its socket.</summary>
internal sealed record Dialed(Transport Transport, Func<SocketConnection, object> Notice);

/// <summary>Keeps one outgoing connection for an actor: it connects, reports each end, and connects again.</summary>
internal sealed class Dialer(
    Func<CancellationToken, Task<Dialed>> dial, ConnectOptions options, SocketSettings settings) : IDisposable
{
    // Clients that lost one server at the same moment must not all come back at the same moment.
    const double Jitter = 0.2;

    readonly CancellationTokenSource left = new();
    TimeSpan backoff = options.Backoff;

    /// <summary>Closes the connection. The actor hears no more of it, even what is already in its mailbox.</summary>
    public void Dispose() => left.Cancel();

    /// <summary>Runs until no attempt follows, and the last connection has closed.</summary>
    /// <param name="actor">Gets the messages and the notices.</param>
    /// <param name="stopping">Says that the host is shutting down.</param>
    public async Task RunAsync(ActorRef actor, CancellationToken stopping)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(left.Token, stopping);
        var courier = new Courier(actor, settings.Time, left.Token);
        while (true)
        {
            var reason = await ConnectAndRunAsync(courier, stopping, ending.Token);
            if (!options.Reconnect || ending.IsCancellationRequested
                || reason.Code is SocketCloseReason.ClosedByActor or SocketCloseReason.ShuttingDown)
            {
                await courier.DeliverAsync(new SocketClosed(reason, ReconnectsIn: null));
                return;
            }

            var pause = backoff * (1 - (Jitter * Random.Shared.NextDouble()));
            backoff = backoff * 2 < options.MaxBackoff ? backoff * 2 : options.MaxBackoff;
            var paused = Task.Delay(pause, settings.Time, ending.Token);
            await courier.DeliverAsync(new SocketClosed(reason, pause));
            await paused.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    async Task<ActorError> ConnectAndRunAsync(Courier courier, CancellationToken stopping, CancellationToken ending)
    {
        Dialed dialed;
        try
        {
            dialed = await DialAsync(ending);
        }
        catch (Exception exception)
        {
            return stopping.IsCancellationRequested
                ? Closure.ShuttingDown.Reason
                : new(SocketCloseReason.ConnectFailed, exception.GetBaseException().Message) { Cause = exception };
        }

        using var transport = dialed.Transport;
        var opened = settings.Time.GetTimestamp();
        var connection = SocketConnection.Outgoing(transport, courier, settings);
        using var onLeft = left.Token.UnsafeRegister(_ => connection.Close(Closure.Done), null);
        connection.Announce(dialed.Notice(connection));
        await connection.RunAsync(stopping, CancellationToken.None);
        if (settings.Time.GetElapsedTime(opened) >= options.MaxBackoff)
        {
            backoff = options.Backoff;
        }

        return connection.Closure!.Reason;
    }

    async Task<Dialed> DialAsync(CancellationToken ending)
    {
        ending.ThrowIfCancellationRequested();
        using var timeout = new CancellationTokenSource(options.ConnectTimeout, settings.Time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(timeout.Token, ending);
        try
        {
            return await dial(either.Token);
        }
        catch (Exception) when (timeout.IsCancellationRequested)
        {
            throw new TimeoutException($"The connection did not open within {options.ConnectTimeout}.");
        }
    }
}
