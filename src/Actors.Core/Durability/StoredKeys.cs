using System.Globalization;
using System.Text.RegularExpressions;

namespace Actors;

/// <summary>
/// Makes any key fit a text column. A control character, half a surrogate pair and the percent sign itself are each
/// written as a percent sign and four hexadecimal digits. This is part of the stored format.
/// </summary>
internal static partial class StoredKeys
{
    public static string Escape(string? key) =>
        key is null ? "" : Unsafe().Replace(key, match => $"%{(int)match.ValueSpan[0]:X4}");

    public static string Unescape(string stored) => Escaped().Replace(
        stored,
        match => ((char)int.Parse(match.ValueSpan[1..], NumberStyles.HexNumber, null)).ToString());

    [GeneratedRegex(
        @"[%\u0000-\u001F\u007F-\u009F]|[\uD800-\uDBFF](?![\uDC00-\uDFFF])|(?<![\uD800-\uDBFF])[\uDC00-\uDFFF]")]
    private static partial Regex Unsafe();

    [GeneratedRegex("%[0-9A-F]{4}")]
    private static partial Regex Escaped();
}
