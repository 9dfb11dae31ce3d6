using System.Collections.Immutable;

namespace Actors;

/// <summary>
/// What happens to an actor after its handler throws. The message is never tried again. Start from one of the four
/// decisions, and refine it with <see cref="When"/> and <c>with</c>.
/// </summary>
public sealed record Supervision
{
    Supervision(Directive directive) => Directive = directive;

    /// <summary>The same instance goes on with the next message, with its state as the handler left it.</summary>
    public static Supervision Resume { get; } = new(Directive.Resume);

    /// <summary>A new instance, in a new service scope, takes over the handle, the mailbox and the stash.</summary>
    public static Supervision Restart { get; } = new(Directive.Restart);

    /// <summary>The actor ends, with the failure as its reason.</summary>
    public static Supervision Stop { get; } = new(Directive.Stop);

    /// <summary>The actor ends, and its parent, if it has one, fails with the same exception.</summary>
    public static Supervision Escalate { get; } = new(Directive.Escalate);

    /// <summary>The most restarts within <see cref="Window"/>, before a stop. The default is no limit.</summary>
    public int? MaxRestarts
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value ?? 0, nameof(MaxRestarts));
            field = value;
        }
    }

    /// <summary>How long a restart counts for limit and back-off. The default is a minute; up to 49 days.</summary>
    public TimeSpan Window { get; init => field = Checked(value, nameof(Window)); } = TimeSpan.FromMinutes(1);

    /// <summary>
    /// The pause before a restart, during which messages wait. It doubles with each restart, until an instance lasts a
    /// whole <see cref="Window"/>. The default is none; up to 49 days.
    /// </summary>
    public TimeSpan Backoff { get; init => field = Checked(value, nameof(Backoff)); }

    /// <summary>Where the doubling of <see cref="Backoff"/> ends. The default is 30 s; up to 49 days.</summary>
    public TimeSpan MaxBackoff { get; init => field = Checked(value, nameof(MaxBackoff)); } = TimeSpan.FromSeconds(30);

    /// <summary>Whether a child's restart or stop is also that of its siblings. The default is false.</summary>
    public bool AllForOne { get; init; }

    internal Directive Directive { get; }

    ImmutableArray<Rule> Rules { get; init; } = [];

    /// <summary>Adds a rule for one type of exception and its subclasses. The first rule that matches wins.</summary>
    /// <param name="then">Applies instead of this one, with its own limit and back-off.</param>
    /// <returns>A new supervision.</returns>
    public Supervision When<TException>(Supervision then)
        where TException : Exception
    {
        ArgumentNullException.ThrowIfNull(then);
        return this with { Rules = Rules.Add(new(typeof(TException), then)) };
    }

    /// <summary>The name of the decision that applies where no rule matches.</summary>
    public override string ToString() => Directive.ToString();

    /// <summary>The innermost rule that matches, or else this supervision as the rule for all the rest.</summary>
    internal Rule For(Exception exception, Type? matched = null) =>
        Rules.FirstOrDefault(rule => rule.Exception.IsInstanceOfType(exception)) is ({ } type, var then)
            ? then.For(exception, type)
            : new(matched ?? typeof(Exception), this);

    static TimeSpan Checked(TimeSpan value, string name)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(value, TimeSpan.Zero, name);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(value, ScheduledSend.Longest, name);
        return value;
    }

    internal readonly record struct Rule(Type Exception, Supervision Then);
}

internal enum Directive
{
    Resume,
    Restart,
    Stop,
    Escalate,
}
