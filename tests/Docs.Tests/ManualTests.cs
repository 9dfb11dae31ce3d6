using System.Text.RegularExpressions;

namespace Docs.Tests;

/// <summary>
/// Keeps the manual true to the code. Each C# block in it follows a comment that names its source: a file, or the
/// marked lines of a test.
/// </summary>
public sealed partial class ManualTests
{
    internal static readonly string Root = FindRoot(new(AppContext.BaseDirectory));

    static readonly ILookup<string, string> Samples = Directory
        .EnumerateFiles(Path.Combine(Root, "tests"), "*.cs", SearchOption.AllDirectories)
        .SelectMany(file => MarkedLines().Matches(File.ReadAllText(file)))
        .ToLookup(match => match.Groups["name"].Value, match => Dedent(match.Groups["code"].Value));

    public static TheoryData<string> Pages =>
    [
        "README.md",
        .. Directory.GetFiles(Path.Combine(Root, "docs"), "*.md").Select(page => Path.GetRelativePath(Root, page)),
    ];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_CSharp_block_is_compiled_code(string page) =>
        Assert.All(CodeBlock().Matches(File.ReadAllText(Path.Combine(Root, page))), block =>
        {
            var name = block.Groups["name"].Value;
            Assert.True(name.Length > 0, $"This block names no sample:\n{block}");
            var source = name.EndsWith(".cs", StringComparison.Ordinal)
                ? File.ReadAllText(Path.Combine(Root, name))
                : Assert.Single(Samples[name]);
            Assert.True(source == block.Groups["code"].Value, $"The sample '{name}' now reads:\n{source}");
        });

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_relative_link_leads_somewhere(string page) =>
        Assert.All(RelativeLink().Matches(File.ReadAllText(Path.Combine(Root, page))), link => Assert.True(
            Path.Exists(Path.Combine(Root, Path.GetDirectoryName(page), link.Groups[1].Value)), link.Value));

    static string FindRoot(DirectoryInfo folder) =>
        folder.EnumerateFiles("Actors.Web.sln").Any() ? folder.FullName : FindRoot(folder.Parent);

    static string Dedent(string code)
    {
        var lines = code.Split('\n');
        var indent = lines.Where(line => line.Length > 0).Min(line => line.Length - line.TrimStart().Length);
        return string.Join('\n', lines.Select(line => line.Length > 0 ? line[indent..] : line));
    }

    [GeneratedRegex(
        @"^ *// <sample:(?<name>[^>]+)>\n(?<code>.*?)^ *// </sample>",
        RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex MarkedLines();

    [GeneratedRegex(@"(<!-- sample:(?<name>\S+) -->\n)?```csharp\n(?<code>.*?)```", RegexOptions.Singleline)]
    private static partial Regex CodeBlock();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]+)[^)]*\)")]
    private static partial Regex RelativeLink();
}
