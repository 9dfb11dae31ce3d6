using System.Net.WebSockets;
using System.Threading.Channels;

namespace Actors.Web.Tests.WebSockets;

/// <summary>What an actor learned in its stop hook.</summary>
sealed record Ending(Enum Code, WebSocketCloseStatus? Status, string Description);

/// <summary>What the actors of one test have done, and the signals by which the test steers them.</summary>
sealed class Journal
{
    public int Constructed;
    public int Started;
    public int Stopped;

    public Channel<ActorRef> Actors { get; } = Channel.CreateUnbounded<ActorRef>();

    public Channel<Ending> Endings { get; } = Channel.CreateUnbounded<Ending>();

    public Channel<string> Notes { get; } = Channel.CreateUnbounded<string>();

    public TaskCompletionSource Release { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task<ActorRef> NextActorAsync() => Actors.Reader.ReadAsync().AsTask().Soon();

    public Task<Ending> NextEndingAsync() => Endings.Reader.ReadAsync().AsTask().Soon();

    public Task<string> NextNoteAsync() => Notes.Reader.ReadAsync().AsTask().Soon();
}
