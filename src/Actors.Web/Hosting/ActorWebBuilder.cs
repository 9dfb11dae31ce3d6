using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using HttpJsonOptions = Microsoft.AspNetCore.Http.Json.JsonOptions;
using MvcJsonOptions = Microsoft.AspNetCore.Mvc.JsonOptions;

namespace Actors.Web;

/// <summary>Configures how actors answer over HTTP.</summary>
public sealed class ActorWebBuilder
{
    readonly IServiceCollection services;

    internal ActorWebBuilder(IServiceCollection services) => this.services = services;

    /// <summary>Sets the status of an error. An application's own errors are 400 unless mapped.</summary>
    /// <param name="code">The error's code. If it is mapped twice, the later call wins.</param>
    /// <param name="status">An HTTP status from 400 to 599.</param>
    /// <returns>This builder, for chaining.</returns>
    public ActorWebBuilder MapError(Enum code, int status)
    {
        ArgumentNullException.ThrowIfNull(code);
        ArgumentOutOfRangeException.ThrowIfLessThan(status, 400);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(status, 599);
        services.AddSingleton(new ErrorStatus(code, status));
        return this;
    }

    /// <summary>Makes input that cannot be bound a problem response that names the field or cause.</summary>
    /// <remarks>
    /// This changes settings of the whole application. In JSON, a constructor parameter with no default value is
    /// required, a member that is not nullable refuses null (when written, too), a number cannot be quoted and a
    /// field cannot be repeated.
    /// </remarks>
    /// <returns>This builder, for chaining.</returns>
    public ActorWebBuilder UseStrictRequests()
    {
        services.TryAddSingleton<StrictRequests>();
        services.PostConfigure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
        services.Configure<HttpJsonOptions>(json => Tighten(json.SerializerOptions));
        services.Configure<MvcJsonOptions>(json => Tighten(json.JsonSerializerOptions));
        return this;
    }

    static void Tighten(JsonSerializerOptions json)
    {
        json.RespectRequiredConstructorParameters = true;
        json.RespectNullableAnnotations = true;
        json.AllowDuplicateProperties = false;
        json.NumberHandling &= ~JsonNumberHandling.AllowReadingFromString;
    }
}
