using Actors.Extensibility;

namespace Actors.Web.Sockets;

/// <summary>Takes a socket's messages to its actor, within the mailbox limit.</summary>
/// <param name="actor">The receiver.</param>
/// <param name="time">The clock.</param>
/// <param name="unwanted">Withdraws the messages, so that none reaches, or starts, the actor's next instance.</param>
internal sealed class Courier(ActorRef actor, TimeProvider time, CancellationToken unwanted = default)
{
    static readonly TimeSpan FullMailboxPause = TimeSpan.FromMilliseconds(10);

    readonly ActorGateway gateway = ActorGateway.For(actor);

    public Type ActorType => gateway.ActorType;

    /// <summary>Ends when the message is done with, and never throws. False if no handler matched it.</summary>
    public async ValueTask<bool> DeliverAsync(object message)
    {
        try
        {
            while (true)
            {
                var result = await gateway.RequestAsync(
                    key: null, message, expectsReply: false, Timeout.InfiniteTimeSpan, unwanted);
                if (result.Error?.Code is not SystemError.MailboxFull)
                {
                    // A failure has been logged, and the actor's supervision decides what becomes of the socket.
                    return result.Error?.Code is not SystemError.UnexpectedMessage;
                }

                // Others have filled the mailbox. SendAsync would wait for room but not for the handler, and the
                // peer could then keep a whole mailbox of its largest messages in memory.
                await Task.Delay(FullMailboxPause, time, unwanted);
            }
        }
        catch (OperationCanceledException)
        {
            return true;
        }
    }
}
