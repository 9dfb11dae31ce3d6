using Actors.Extensibility;

namespace Actors.Testing;

/// <summary>The messages that were dispatched last, oldest first.</summary>
internal sealed class History
{
    readonly Queue<WaitingMessage> recent = new();

    public IReadOnlyCollection<WaitingMessage> Recent => recent;

    public long Total { get; private set; }

    public void Add(WaitingMessage mail)
    {
        Total++;
        recent.Enqueue(mail);
        if (recent.Count > Report.MostLines)
        {
            recent.Dequeue();
        }
    }
}
