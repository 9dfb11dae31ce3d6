namespace Actors.Web.Tcp;

/// <summary>Where a message lies at the start of a buffer: its length, and the bytes that mark it out.</summary>
internal readonly record struct Cut(int Length, int Prefix = 0, int Suffix = 0)
{
    public static Cut Incomplete => new(-1);

    public static Cut TooBig => new(-2);
}
