namespace Actors.Testing;

/// <summary>Sets the thread's synchronization context until it is disposed.</summary>
internal readonly ref struct ContextSwitch
{
    readonly SynchronizationContext? outer = SynchronizationContext.Current;

    public ContextSwitch(SynchronizationContext? context) => SynchronizationContext.SetSynchronizationContext(context);

    public void Dispose() => SynchronizationContext.SetSynchronizationContext(outer);
}
