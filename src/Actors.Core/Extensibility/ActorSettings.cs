using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Options;

namespace Actors.Extensibility;

/// <summary>Finds misspelt settings, which binding passes over in silence.</summary>
[Experimental(ActorSeams.DiagnosticId)]
public static class ActorSettings
{
    /// <summary>Checks that each key of a section is a property of the options, or one of the subsections.</summary>
    /// <param name="configuration">The application's configuration.</param>
    /// <param name="section">The section's path.</param>
    /// <param name="subsections">The sections inside it that other packages read.</param>
    /// <exception cref="OptionsValidationException">A key is neither.</exception>
    public static void RequireKnown<
        [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicProperties)] TOptions>(
        IConfiguration configuration, string section, params string[] subsections)
    {
        string[] known = [.. typeof(TOptions).GetProperties().Select(option => option.Name), .. subsections];
        string[] faults =
        [
            .. configuration.GetSection(section).GetChildren()
                .Where(setting => !known.Contains(setting.Key, StringComparer.OrdinalIgnoreCase))
                .Select(setting => $"{setting.Path} is not a setting. Use one of: {string.Join(", ", known)}."),
        ];
        if (faults.Length > 0)
        {
            throw new OptionsValidationException(Options.DefaultName, typeof(TOptions), faults);
        }
    }
}
