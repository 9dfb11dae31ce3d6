namespace Actors.Web.Sockets;

/// <summary>Counts connections, including those that are still opening or already closing.</summary>
internal sealed class ConnectionLimit(int max)
{
    int count;

    public int Max => max;

    // Never counts past the limit, even briefly, so one refused caller cannot cause the refusal of another.
    public bool TryEnter()
    {
        int seen;
        do
        {
            seen = Volatile.Read(ref count);
            if (seen >= max)
            {
                return false;
            }
        }
        while (Interlocked.CompareExchange(ref count, seen + 1, seen) != seen);

        return true;
    }

    public void Exit() => Interlocked.Decrement(ref count);

    /// <summary>Lets a caller keep its place past its exit, for a handshake that outlasts its request.</summary>
    public async Task KeepPlaceAsync(Task until)
    {
        Interlocked.Increment(ref count);
        await until;
        Exit();
    }
}
