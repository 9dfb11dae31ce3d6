namespace Actors;

/// <summary>What a handle points at. Equal recipients are the same actor.</summary>
internal interface IRecipient
{
    ActorSystem System { get; }

    Type ActorType { get; }

    /// <summary>The cell that stands behind this recipient now, if any. Asking starts nothing.</summary>
    ActorCell? Cell { get; }

    /// <summary>What a handle to this recipient points at.</summary>
    IRecipient Address => this;

    /// <summary>The recipient that is to get a message: this one, unless it stands for several.</summary>
    IRecipient Route(object message) => this;

    /// <summary>Enqueues the envelope and returns null, or returns why not and leaves it to the caller.</summary>
    /// <param name="envelope">What to enqueue.</param>
    /// <param name="mayRunHere">Whether an idle actor may take its turn on the calling thread.</param>
    ActorError? Post(Envelope envelope, bool mayRunHere = false);
}
