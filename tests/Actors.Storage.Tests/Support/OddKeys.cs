namespace Actors.Storage.Tests;

internal static class OddKeys
{
    /// <summary>
    /// Keys that a text column would refuse, cut short or confuse. The fixtures hold them in this order.
    /// </summary>
    public static readonly string[] All =
    [
        "a", "A", "a ", "a\0", "a\0b", "\0", "%0000", "%", "_", "1", "01", "1.0", "\uD800", "\uDC00", "\uDC00\uD800",
        "\uFFFD", "\uFFFF", "\uFEFFa", "\U0001F600", "\u00E9", "e\u0301", "line\r\nbreak",
        "'; DROP TABLE actor_state; --",
        "\\x00", new('k', 512), new('\0', 512), string.Concat(Enumerable.Range(0, 512).Select(i => (char)(0xD800 + i))),
    ];
}
