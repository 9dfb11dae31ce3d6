namespace RestDemo.Tests;

/// <summary>A place for one test's SQLite file, which is removed afterwards.</summary>
sealed class Database : IDisposable
{
    readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("auction");

    public string ConnectionString => $"Data Source={Path.Combine(folder.FullName, "lots.db")}";

    /// <summary>What points a <see cref="DemoProcess"/> at this file.</summary>
    public string Argument => $"--ConnectionStrings:Actors={ConnectionString}";

    public void Dispose()
    {
        if (Directory.Exists(folder.FullName))
        {
            folder.Delete(recursive: true);
        }
    }
}
