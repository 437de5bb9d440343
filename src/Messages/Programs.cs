namespace ClusterOpt.Messages;

/// <summary>The users' programs that one worker thread keeps. A job names a program, and only a worker knows what that name runs.</summary>
internal interface IPrograms
{
    /// <summary>Sends one line, and reads the one that comes back.</summary>
    /// <param name="name">The program.</param>
    /// <param name="request">The line, without its end.</param>
    /// <param name="timeout">The longest wait for the answer.</param>
    /// <param name="read">Throws <see cref="ProgramFaultException"/> for an answer that it cannot use.</param>
    /// <exception cref="ProgramFaultException">There is no usable answer. The message has the program's last lines of stderr.</exception>
    T Ask<T>(string name, string request, TimeSpan timeout, Func<string, T> read);
}

/// <summary>A program gave no value. Unless it refused in good order, it is started afresh.</summary>
internal sealed class ProgramFaultException(string message, bool isRefusal = false) : Exception(message)
{
    public bool IsRefusal => isRefusal;

    /// <summary>Whether it has answered twice, after answers that were taken. Those may belong to other requests.</summary>
    public bool IsOutOfStep { get; init; }
}

/// <summary>Like the token for cancellation, the programs belong to the thread, so that searches need not pass them along.</summary>
internal static class ThreadPrograms
{
    [field: ThreadStatic]
    public static IPrograms? Current { get; set; }
}
