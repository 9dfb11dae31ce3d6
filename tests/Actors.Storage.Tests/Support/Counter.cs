namespace Actors.Storage.Tests;

internal sealed record Add(long Amount) : IRequest<Counter, long>;

internal sealed record GetTotal : IRequest<Counter, long>;

internal sealed class Counter : DurableActor<long>
{
    protected override Behavior Receive() => new Behavior()
        .Answer((Add add) => State += add.Amount)
        .Answer((GetTotal _) => State);
}
