using System.Diagnostics.CodeAnalysis;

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
}

/// <summary>What a type is to one type of actor.</summary>
internal sealed record MessageShape(Type Type, MessageKind Kind, Type? Receiver = null, Type? Reply = null)
{
    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "The interfaces sought are named, so kept.")]
    public static MessageShape Of(Type type, Type actor) =>
        type.GetInterfaces().Prepend(type).Select(contract => Of(type, contract, actor)).MaxBy(shape => shape.Kind)!;

    static MessageShape Of(Type type, Type contract, Type actor)
    {
        var definition = contract.IsConstructedGenericType ? contract.GetGenericTypeDefinition() : null;
        var kind = definition == typeof(IMessage<>) ? MessageKind.OneWay
            : definition == typeof(IRequest<>) ? MessageKind.Request
            : definition == typeof(IRequest<,>) ? MessageKind.RequestWithReply
            : MessageKind.None;
        if (kind == MessageKind.None)
        {
            return new(type, kind);
        }

        var arguments = contract.GenericTypeArguments;
        return arguments[0].IsAssignableFrom(actor)
            ? new(type, kind, arguments[0], arguments.ElementAtOrDefault(1))
            : new(type, MessageKind.Foreign, arguments[0]);
    }
}
