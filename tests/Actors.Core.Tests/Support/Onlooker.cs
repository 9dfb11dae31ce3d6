namespace Actors.Tests;

/// <summary>A puppet that writes other actors' ends to the journal.</summary>
public sealed class Onlooker(Journal<string> journal) : Puppet(journal)
{
    protected override Behavior Receive() => base.Receive()
        .On((Down down) => Journal.Add($"{down.Actor} down: {down.Reason.Code}"))
        .On((Exited exited) => Journal.Add($"{exited.Actor} exited: {exited.Reason.Code}"));
}
