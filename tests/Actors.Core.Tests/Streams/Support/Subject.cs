namespace Actors.Tests;

/// <summary>An observable for one observer at a time.</summary>
public sealed class Subject : IObservable<int>, IDisposable
{
    public IObserver<int>? Observer { get; private set; }

    public IDisposable Subscribe(IObserver<int> observer)
    {
        Observer = observer;
        return this;
    }

    public void Dispose() => Observer = null;
}
