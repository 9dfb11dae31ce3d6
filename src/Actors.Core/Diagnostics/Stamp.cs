using System.Diagnostics;

namespace Actors;

/// <summary>What a message carries while somebody listens: its sender's span, if any, and when it was sent.</summary>
internal sealed record Stamp(ActivityContext Parent, long SentAt)
{
    /// <summary>The parent in the W3C's form, for another node.</summary>
    public string? TraceParent =>
        Parent == default ? null : $"00-{Parent.TraceId}-{Parent.SpanId}-{(byte)Parent.TraceFlags:x2}";
}

/// <summary>The measurement of the handler that a cell is running.</summary>
internal sealed record Observation(Activity? Span, long StartedAt);
