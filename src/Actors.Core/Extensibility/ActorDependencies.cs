using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Extensibility;

/// <summary>
/// Finds what nothing could inject, at start-up rather than with the first message, and says what to register.
/// </summary>
[Experimental(ActorSeams.DiagnosticId)]
public static class ActorDependencies
{
    /// <summary>Checks that an actor's constructor can be called with services alone.</summary>
    /// <exception cref="InvalidOperationException">It takes one that is not registered.</exception>
    public static void RequireServices(
        IServiceProvider services, [DynamicallyAccessedMembers(ActorFactory.Constructors)] Type actor)
    {
        // Among several constructors, the container looks for one that it can call.
        if (actor.GetConstructors() is [var only] && Missing(services, only).FirstOrDefault() is { } parameter)
        {
            RequireHandles(services, only, actor.Name);
            throw new InvalidOperationException(
                $"{actor.Name} takes '{parameter.Name}', but {parameter.ParameterType} is not a registered service. " +
                "Add it to the application's services.");
        }
    }

    /// <summary>Checks that each handle among a method's parameters can be injected.</summary>
    /// <param name="services">The application's services.</param>
    /// <param name="method">A constructor, or a route's handler.</param>
    /// <param name="owner">What the error calls the method.</param>
    /// <exception cref="InvalidOperationException">An actor is not registered, or in another way.</exception>
    public static void RequireHandles(IServiceProvider services, MethodBase method, string owner)
    {
        var handles = Missing(services, method).Select(parameter => parameter.ParameterType).Where(IsHandle);
        if (handles.FirstOrDefault() is not { GenericTypeArguments: [var actor] } handle)
        {
            return;
        }

        var name = actor.Name;
        var registration = services.GetServices<ActorRegistration>().FirstOrDefault(known => known.ActorType == actor);
        var (taken, other, call) = handle.GetGenericTypeDefinition() == typeof(KeyedActors<>)
            ? (nameof(KeyedActors<>), nameof(ActorRef<>), nameof(ActorsBuilder.AddKeyedActor))
            : (nameof(ActorRef<>), nameof(KeyedActors<>), nameof(ActorsBuilder.AddActor));
        throw new InvalidOperationException(registration is null
            ? $"{owner} takes {taken}<{name}>, but {name} is not registered. After AddActors(), call {call}<{name}>()."
            : $"{owner} takes {taken}<{name}>, but {name} is registered with {registration.Method}. " +
                $"Take {other}<{name}> instead.");
    }

    /// <summary>Checks the registered actors, and the handles that the other services take.</summary>
    internal static void RequireAll(IServiceProvider services, IEnumerable<ServiceDescriptor> descriptors)
    {
        foreach (var descriptor in descriptors)
        {
            if (descriptor.ImplementationInstance is ActorRegistration registration)
            {
                RequireServices(services, registration.ActorType);
            }
            else if (descriptor.ImplementationType?.GetConstructors() is [var only])
            {
                RequireHandles(services, only, descriptor.ImplementationType.Name);
            }
        }
    }

    static bool IsHandle(Type type) => type is { IsConstructedGenericType: true, ContainsGenericParameters: false }
        && type.GetGenericTypeDefinition() is var open && (open == typeof(ActorRef<>) || open == typeof(KeyedActors<>));

    /// <summary>None, if the container cannot say what it holds.</summary>
    static IEnumerable<ParameterInfo> Missing(IServiceProvider services, MethodBase method) =>
        services.GetService<IServiceProviderIsService>() is not { } container ? [] : method.GetParameters().Where(
            parameter => !container.IsService(parameter.ParameterType) && !parameter.HasDefaultValue
                && !parameter.IsDefined(typeof(FromKeyedServicesAttribute)));
}
