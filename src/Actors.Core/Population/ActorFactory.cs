using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.DependencyInjection;

namespace Actors;

/// <summary>Makes the instances of an actor, with a service scope only if the constructor takes services.</summary>
internal sealed class ActorFactory(Type actorType, Func<IServiceProvider, Actor> create, bool needsScope = false)
{
    public const DynamicallyAccessedMemberTypes Constructors = DynamicallyAccessedMemberTypes.PublicConstructors;

    public Type ActorType => actorType;

    public bool IsDetached { get; init; }

    public static ActorFactory For<[DynamicallyAccessedMembers(Constructors)] TActor>(params object[] arguments)
        where TActor : Actor
    {
        ArgumentNullException.ThrowIfNull(arguments);
        if (arguments.Length == 0)
        {
            return Reflected<TActor>.Plain;
        }

        object[] kept = [.. arguments];
        return new(
            typeof(TActor),
            services => ActivatorUtilities.CreateInstance<TActor>(services, kept),
            needsScope: Reflected<TActor>.MostParameters > kept.Length)
        {
            IsDetached = Reflected<TActor>.Plain.IsDetached,
        };
    }

    public Actor Create(ActorCell cell)
    {
        var services = cell.System.Services;
        if (needsScope)
        {
            var scope = services.CreateAsyncScope();
            (cell.Extras.Scope, services) = (scope, scope.ServiceProvider);
        }

        var actor = create(services);
        actor.Attach(cell);
        return actor;
    }

    /// <summary>What reflection says of a type, asked once.</summary>
    static class Reflected<[DynamicallyAccessedMembers(Constructors)] TActor>
        where TActor : Actor
    {
        public static readonly int MostParameters =
            typeof(TActor).GetConstructors().Max(constructor => (int?)constructor.GetParameters().Length) ?? 0;

        public static readonly ActorFactory Plain = new(typeof(TActor), Create, needsScope: MostParameters > 0)
        {
            IsDetached = typeof(TActor).IsDefined(typeof(DetachedAttribute), inherit: true),
        };

        static ObjectFactory<TActor>? compiled;

        // Compiled on first use, so that an unusable constructor fails like any other start.
        static TActor Create(IServiceProvider services) =>
            (compiled ??= ActivatorUtilities.CreateFactory<TActor>([]))(services, null);
    }
}
