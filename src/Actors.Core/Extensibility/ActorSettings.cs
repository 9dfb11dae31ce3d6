using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Options;

namespace Actors.Extensibility;

/// <summary>Finds the mistakes in settings that binding passes over in silence.</summary>
[Experimental(ActorSeams.DiagnosticId)]
public static class ActorSettings
{
    /// <summary>Checks that each key of a section is a property of the options, or one of the subsections.</summary>
    /// <param name="configuration">The application's configuration.</param>
    /// <param name="section">The section's path.</param>
    /// <param name="subsections">The sections inside it that other packages read.</param>
    /// <exception cref="OptionsValidationException">A key is neither, or a list is given one value.</exception>
    public static void RequireKnown<
        [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicProperties)] TOptions>(
        IConfiguration configuration, string section, params string[] subsections)
    {
        var options = typeof(TOptions).GetProperties();
        string[] known = [.. options.Select(option => option.Name), .. subsections];
        var settings = configuration.GetSection(section);
        string[] faults =
        [
            .. settings.GetChildren()
                .Where(setting => !known.Contains(setting.Key, StringComparer.OrdinalIgnoreCase))
                .Select(setting => $"{setting.Path} is not a setting. Use one of: {string.Join(", ", known)}."),
            .. options.Where(option => option.PropertyType.IsAssignableTo(typeof(IEnumerable<object>)))
                .Select(list => settings.GetSection(list.Name))
                .Where(setting => !string.IsNullOrEmpty(setting.Value))
                .Select(setting => $"{setting.Path} is a list. Give it a JSON array, or set {setting.Path}:0."),
        ];
        if (faults.Length > 0)
        {
            throw new OptionsValidationException(Options.DefaultName, typeof(TOptions), faults);
        }
    }
}
