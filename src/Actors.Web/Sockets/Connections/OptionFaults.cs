using Microsoft.Extensions.Options;

namespace Actors.Web.Sockets;

/// <summary>Describes each option that is out of range, with <paramref name="prefix"/> before its name.</summary>
internal sealed class OptionFaults(string prefix = "")
{
    const int LargestMessage = 512 * 1024 * 1024;

    readonly List<string> faults = [];

    public static TimeSpan ShortestWait => TimeSpan.FromMilliseconds(1);

    public static TimeSpan LongestWait => TimeSpan.FromDays(1);

    public void Add(string option, string fault) => faults.Add($"{prefix}{option} {fault}.");

    public void InRange<T>(string option, T value, T least, T most)
        where T : IComparable<T>
    {
        if (value.CompareTo(least) < 0 || value.CompareTo(most) > 0)
        {
            Add(option, $"must be from {least} to {most}, but is {value}");
        }
    }

    public void Check(ISocketLimits limits)
    {
        InRange(nameof(limits.MaxMessageBytes), limits.MaxMessageBytes, 1, LargestMessage);
        InRange(nameof(limits.MaxPendingMessages), limits.MaxPendingMessages, 1, int.MaxValue);
        InRange(nameof(limits.MaxPendingBytes), limits.MaxPendingBytes, 1, int.MaxValue);
        InRange(nameof(limits.MaxSendBufferBytes), limits.MaxSendBufferBytes, 1, int.MaxValue);
        InRange(nameof(limits.CloseTimeout), limits.CloseTimeout, ShortestWait, LongestWait);
        if (!Enum.IsDefined(limits.SendBufferFullMode))
        {
            Add(nameof(limits.SendBufferFullMode), "must be Close or DropOldest");
        }
    }

    public ValidateOptionsResult ToResult() =>
        faults.Count > 0 ? ValidateOptionsResult.Fail(faults) : ValidateOptionsResult.Success;

    public void ThrowIfAny(Type optionsType)
    {
        if (faults.Count > 0)
        {
            throw new OptionsValidationException(Options.DefaultName, optionsType, faults);
        }
    }
}
