/// <summary>
/// Loaded into the demo through <c>DOTNET_STARTUP_HOOKS</c>, which fixes this name. It answers each line of input with
/// the size of the live heap, and ends the demo when its owner has gone.
/// </summary>
#pragma warning disable CA1050
internal static class StartupHook
#pragma warning restore CA1050
{
    public const string Answer = "heap ";

    public static void Initialize() => new Thread(() =>
    {
        while (Console.ReadLine() is not null)
        {
            Console.WriteLine($"{Answer}{GC.GetTotalMemory(forceFullCollection: true)}");
        }

        Environment.Exit(0);
    })
    {
        IsBackground = true,
    }.Start();
}
