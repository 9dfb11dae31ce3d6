using Actors.Extensibility;

namespace Actors.Testing;

/// <summary>Writes the text of a failure.</summary>
internal static class Report
{
    /// <summary>The longest list of messages.</summary>
    public const int MostLines = 50;

    public static string Write(string problem, int? seed, IReadOnlyList<WaitingMessage> pending, History history)
    {
        var names = Names([.. history.Recent, .. pending.Take(MostLines)]);
        string Line(WaitingMessage mail) => Describe(mail.Message) +
            (mail.Sender is { } from ? $" from {names[from]}" : "") + $" to {names[mail.Receiver]}";

        string[] replay = seed is null ? [] : [$"Replay it with seed: {seed}"];
        return string.Join(Environment.NewLine, [
            problem,
            .. replay,
            List("Pending", pending.Select(mail => Line(mail) + Note(mail.Place)), pending.Count),
            List("Dispatched, latest last", history.Recent.Select(Line), history.Total)]);
    }

    public static string List(string title, IEnumerable<string> lines, long total) => total == 0
        ? $"{title}: nothing"
        : string.Join($"{Environment.NewLine}  ", lines.Take(MostLines).Prepend(
            total > MostLines ? $"{title} ({MostLines} of {total}):" : $"{title}:"));

    public static string Describe(object message) => message is string text ? $"\"{text}\"" : $"{message}";

    /// <summary>Numbers the actors that share a name, as all lambda actors do.</summary>
    static Dictionary<ActorRef, string> Names(WaitingMessage[] shown) => shown
        .SelectMany(mail => new[] { mail.Sender, mail.Receiver })
        .OfType<ActorRef>()
        .Distinct()
        .GroupBy(actor => actor.ToString())
        .SelectMany(alike => alike.Select((actor, i) => (actor, alike.Count() > 1 ? $"{actor}#{i + 1}" : alike.Key)))
        .ToDictionary();

    static string Note(MessagePlace place) => place switch
    {
        MessagePlace.Next => " (next)",
        MessagePlace.Blocked => " (next, but the actor is awaiting)",
        MessagePlace.Queued => "",
        _ => " (stashed or skipped)",
    };
}
