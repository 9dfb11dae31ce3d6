namespace Actors;

/// <summary>
/// What a pool's handle points at. A sender puts its message straight into a worker's mailbox. The manager, whose
/// children the workers are, stands for the pool when it is stopped or watched, and makes its broadcasts.
/// </summary>
internal sealed class Pool : IRecipient
{
    readonly PoolOptions options;
    ulong sequence = ulong.MaxValue;

    Pool(ActorFactory worker, PoolOptions options, Func<ActorFactory, ActorKind> kindOfManager)
    {
        ArgumentNullException.ThrowIfNull(options);
        this.options = options;
        Cell = new(kindOfManager(new(worker.ActorType, _ => new PoolManager(this))));
        Workers = new ActorCell[options.Size];
        var roster = Cell.Extras.Children = new();
        for (var i = 0; i < Workers.Length; i++)
        {
            roster.TryAdd(Workers[i] = new(new WorkerKind(worker, Cell)));
            Workers[i].Extras.LivesForOneMessage = options.ScopePerMessage;
        }
    }

    public ActorCell Cell { get; }

    public ActorCell[] Workers { get; }

    public ActorSystem System => Cell.System;

    public Type ActorType => Cell.ActorType;

    public static Pool Spawn(ActorSystem system, ActorFactory worker, PoolOptions options, ActorCell? parent = null)
    {
        // A manager resumes, as a registered one does: it has no state, and a restart would dismiss its workers.
        var pool = new Pool(worker, options, manager => SpawnedKind.For(system, manager, parent, Supervision.Resume));
        ((SpawnedKind)pool.Cell.Kind).Start(pool.Cell);
        return pool;
    }

    public static RegisteredKind Register(ActorSystem system, ActorFactory worker, PoolOptions options)
    {
        var pool = new Pool(worker, options, manager => new RegisteredKind(system, manager));
        var kind = (RegisteredKind)pool.Cell.Kind;
        kind.Recipient = pool;
        return kind;
    }

    /// <summary>Whom a restart of a cell is for. A manager has no state, and ending it ends its pool.</summary>
    public static ActorCell[] WorkersOrSelf(ActorCell cell) =>
        cell.ExtrasIfAny?.Children?.Snapshot() is [{ Kind: WorkerKind }, ..] workers ? workers : [cell];

    public void StartWorkers()
    {
        foreach (var worker in options.ScopePerMessage || Cell.Extras.Exit is not null ? [] : Workers)
        {
            // Messages do not wait for the manager, so a worker may already have come and gone.
            Lifecycle.Start(worker, onlyFirst: true);
        }
    }

    public IRecipient Route(object message)
    {
        if (Cell.Phase == Phase.Dormant)
        {
            Lifecycle.Start(Cell);
        }

        try
        {
            return options.Routing == PoolRouting.Broadcast
                ? Cell
                : Workers[options.Routing.Pick(message, ref sequence) % (ulong)Workers.Length];
        }
        catch (Exception exception)
        {
            throw new ActorException(Supervisor.Report(Cell, "reading the key of a message for its pool", exception));
        }
    }

    public ActorError? Post(Envelope envelope, bool mayRunHere = false)
    {
        IRecipient target;
        try
        {
            target = Route(envelope.Message);
        }
        catch (ActorException exception)
        {
            return exception.Error;
        }

        return target.Post(envelope, mayRunHere);
    }

    public override string ToString() => $"{ActorType.Name} pool";
}
