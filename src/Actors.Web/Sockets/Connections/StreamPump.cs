namespace Actors.Web.Sockets;

/// <summary>Moves a stream's items to a socket, taking the next only when the write of the last has begun.</summary>
internal static class StreamPump
{
    const int ItemsPerTurn = 64;

    /// <summary>Enumerates in the caller's context. True at the source's end, false at the socket's.</summary>
    public static async Task<bool> RunAsync<T>(
        SocketConnection connection, IAsyncEnumerable<T> source, Func<T, Frame> encode, CancellationToken token)
    {
        var ending = connection.StreamsEnding;
        using var either = CancellationTokenSource.CreateLinkedTokenSource(ending, token);
        try
        {
            await using var items = source.GetAsyncEnumerator(either.Token);
            for (var count = 1; IsWanted() && await items.MoveNextAsync() && IsWanted(); count++)
            {
                if (!await connection.SendPacedAsync(encode(items.Current), either.Token))
                {
                    return false;
                }

                if (count % ItemsPerTurn == 0)
                {
                    // A ready source and a fast peer must not keep the actor from its mailbox.
                    await Task.Yield();
                }
            }

            return IsWanted();
        }
        catch (Exception exception)
            when (exception is OperationCanceledException or ActorException && ending.IsCancellationRequested)
        {
            return false;
        }
        catch (ActorException exception) when (exception.Error.Code is SystemError.ShuttingDown)
        {
            // Shutdown ends streams and sockets in no set order, and the peer is told the same either way.
            connection.Close(Closure.ShuttingDown);
            return false;
        }

        bool IsWanted()
        {
            token.ThrowIfCancellationRequested();
            return !ending.IsCancellationRequested;
        }
    }
}
