namespace Actors;

/// <summary>The runtime's own work on an actor's turn. It travels like a message, but no handler sees it.</summary>
internal abstract class Signal : Envelope
{
    public sealed override bool IsWanted => false;

    public static Signal Of<TState>(TState state, Action<ActorCell, TState> run) => new Callback<TState>(state, run);

    public sealed override Envelope? Open(ActorCell cell)
    {
        try
        {
            Run(cell);
        }
        catch (Exception exception)
        {
            // Users' code gets here too: an async void method, or a callback on a token.
            Supervisor.Failed(cell, "running a callback", exception);
        }

        if (cell.Envelope is null)
        {
            // Outside a handler, each step between awaits stands for itself.
            cell.Gate?.AfterStep();
        }

        // Signals are opened in runs, by a turn and from a stopped actor's leftover mail.
        CleanContext.Reset();
        return null;
    }

    protected abstract void Run(ActorCell cell);

    sealed class Callback<TState>(TState state, Action<ActorCell, TState> run) : Signal
    {
        protected override void Run(ActorCell cell) => run(cell, state);
    }
}

/// <summary>The rest of an async method, to run under the context that it awaited in.</summary>
internal sealed class Continuation(SynchronizationContext context, SendOrPostCallback callback, object? state) : Signal
{
    protected override void Run(ActorCell cell)
    {
        SynchronizationContext.SetSynchronizationContext(context);
        try
        {
            callback(state);
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(cell);
        }
    }
}
