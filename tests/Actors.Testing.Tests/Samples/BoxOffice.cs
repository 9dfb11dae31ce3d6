namespace Actors.Testing.Tests.Samples;

// <sample:testing-actors>
sealed record SeatsLeft : IRequest<Hall, int>;
sealed record TakeSeat : IRequest<Hall>;
sealed record Buy : IRequest<Clerk, bool>;

sealed class Hall : Actor
{
    int seats = 1;

    protected override Behavior Receive() => new Behavior()
        .Answer((SeatsLeft _) => seats)
        .On((TakeSeat _) => seats--);
}

sealed class Clerk(ActorRef<Hall> hall) : Actor
{
    protected override Behavior Receive() => new Behavior().Answer(async (Buy _) =>
    {
        if (await hall.RequestAsync(new SeatsLeft()) == 0)
        {
            return false;
        }

        await hall.RequestAsync(new TakeSeat()); // Another clerk may have been quicker.
        return true;
    });
}
// </sample>
