using Microsoft.Extensions.Options;

namespace Actors.Web.WebSockets;

internal sealed class WebSocketOptionsValidator : IValidateOptions<WebSocketActorOptions>
{
    const int LargestMessage = 512 * 1024 * 1024;

    public ValidateOptionsResult Validate(string? name, WebSocketActorOptions options) =>
        FindFaults(options, $"{WebSocketActorOptions.Section}:") is [_, ..] faults
            ? ValidateOptionsResult.Fail(faults)
            : ValidateOptionsResult.Success;

    /// <summary>Describes each option that is out of range, with <paramref name="prefix"/> before its name.</summary>
    public static List<string> FindFaults(WebSocketActorOptions options, string prefix)
    {
        List<string> faults = [];
        var day = TimeSpan.FromDays(1);
        InRange(nameof(options.MaxConnections), options.MaxConnections, 1, int.MaxValue);
        InRange(nameof(options.MaxMessageBytes), options.MaxMessageBytes, 1, LargestMessage);
        InRange(nameof(options.MaxPendingMessages), options.MaxPendingMessages, 1, int.MaxValue);
        InRange(nameof(options.MaxPendingBytes), options.MaxPendingBytes, 1, int.MaxValue);
        InRange(nameof(options.MaxSendBufferBytes), options.MaxSendBufferBytes, 1, int.MaxValue);
        InRange(nameof(options.KeepAliveInterval), options.KeepAliveInterval, TimeSpan.Zero, day);
        InRange(nameof(options.KeepAliveTimeout), options.KeepAliveTimeout, TimeSpan.Zero, day);
        InRange(nameof(options.CloseTimeout), options.CloseTimeout, TimeSpan.FromMilliseconds(1), day);
        if (!Enum.IsDefined(options.SendBufferFullMode))
        {
            faults.Add($"{prefix}{nameof(options.SendBufferFullMode)} must be Close or DropOldest.");
        }

        faults.AddRange(options.AllowedOrigins.Where(entry => !OriginPolicy.IsValidEntry(entry)).Select(entry =>
            $"{prefix}{nameof(options.AllowedOrigins)} holds '{entry}', which is not * or like https://example.com."));
        return faults;

        void InRange<T>(string option, T value, T least, T most)
            where T : IComparable<T>
        {
            if (value.CompareTo(least) < 0 || value.CompareTo(most) > 0)
            {
                faults.Add($"{prefix}{option} must be from {least} to {most}, but is {value}.");
            }
        }
    }
}
