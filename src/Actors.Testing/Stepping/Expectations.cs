using Actors.Extensibility;

namespace Actors.Testing;

/// <summary>
/// Notices that an expected message went unhandled. A handler may stash it after an <c>await</c>, many steps later, so
/// an expectation stands until its receiver takes another message.
/// </summary>
internal sealed class Expectations
{
    readonly Dictionary<ActorRef, object> standing = [];
    string? problem;

    public Expectations(ActorStepper stepper, DeadLetters deadLetters)
    {
        stepper.SetAside += mail =>
            Check(mail.Receiver, mail.Message, mail.Place == MessagePlace.Skipped ? "skipped" : "stashed");
        deadLetters.Posted += letter =>
        {
            if (letter.Reason.Code is SystemError.UnexpectedMessage)
            {
                Check(letter.Receiver, letter.Message, "has no handler for");
            }
        };
    }

    public void Begin(WaitingMessage mail, bool expected)
    {
        standing.Remove(mail.Receiver);
        if (expected)
        {
            standing.Add(mail.Receiver, mail.Message);
        }
    }

    public string? TakeProblem() => Interlocked.Exchange(ref problem, null);

    void Check(ActorRef receiver, object message, string verb)
    {
        if (ReferenceEquals(standing.GetValueOrDefault(receiver), message))
        {
            problem = $"Expected {Report.Describe(message)} to be handled, but {receiver} {verb} it.";
        }
    }
}
