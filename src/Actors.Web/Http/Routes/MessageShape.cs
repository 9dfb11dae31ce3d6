using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Actors.Web;

/// <summary>How a value that a handler returns is sent. Of two that a type allows, the later one is used.</summary>
internal enum MessageKind
{
    /// <summary>It is no message, and passes through.</summary>
    None,

    /// <summary>It is a message for some other actor.</summary>
    Foreign,

    /// <summary><see cref="IMessage{TActor}"/>.</summary>
    OneWay,

    /// <summary><see cref="IRequest{TActor}"/>.</summary>
    Request,

    /// <summary><see cref="IRequest{TActor, TReply}"/>.</summary>
    RequestWithReply,

    /// <summary><see cref="IStreamRequest{TActor, TItem}"/>.</summary>
    Stream,
}

/// <summary>What a type is to one type of actor. A stream request's reply is the type of its items.</summary>
internal sealed record MessageShape(Type Type, MessageKind Kind, Type? Receiver = null, Type? Reply = null)
{
    // Native AOT drops an interface from the types that implement it unless the program keeps a closed form of it.
    // Neither typeof(IMessage<>) nor a definition taken on the spot, which the compiler folds into that, would count.
    static readonly Dictionary<Type, MessageKind> Kinds = new (Type Closed, MessageKind Kind)[]
    {
        (typeof(IMessage<Actor>), MessageKind.OneWay),
        (typeof(IRequest<Actor>), MessageKind.Request),
        (typeof(IRequest<Actor, object>), MessageKind.RequestWithReply),
        (typeof(IStreamRequest<Actor, object>), MessageKind.Stream),
    }.ToDictionary(entry => entry.Closed.GetGenericTypeDefinition(), entry => entry.Kind);

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "Kinds keeps the interfaces that matter.")]
    public static MessageShape Of(Type type, Type actor) =>
        type.GetInterfaces().Prepend(type).Select(contract => Of(type, contract, actor)).MaxBy(shape => shape.Kind)!;

    /// <summary>What a handler returns, at once or in a task.</summary>
    public static Type ResultOf(MethodInfo handler)
    {
        var type = handler.ReturnType;
        var definition = type.IsConstructedGenericType ? type.GetGenericTypeDefinition() : null;
        return definition == typeof(Task<>) || definition == typeof(ValueTask<>) ? type.GenericTypeArguments[0] : type;
    }

    static MessageShape Of(Type type, Type contract, Type actor)
    {
        if (!contract.IsConstructedGenericType || !Kinds.TryGetValue(contract.GetGenericTypeDefinition(), out var kind))
        {
            return new(type, MessageKind.None);
        }

        var arguments = contract.GenericTypeArguments;
        return arguments[0].IsAssignableFrom(actor)
            ? new(type, kind, arguments[0], arguments.ElementAtOrDefault(1))
            : new(type, MessageKind.Foreign, arguments[0]);
    }
}
