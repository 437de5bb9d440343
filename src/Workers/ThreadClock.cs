using System.Runtime.InteropServices;

namespace ClusterOpt.Workers;

/// <summary>The processor time of the calling thread. .NET has it only for whole processes, or by listing all threads.</summary>
internal static class ThreadClock
{
    private const int LinuxClock = 3,
        MacClock = 16,
        CurrentWindowsThread = -2;

    public static double Seconds
    {
        get
        {
            if (OperatingSystem.IsWindows())
                return GetThreadTimes(CurrentWindowsThread, out _, out _, out var kernel, out var user) ? (kernel + user) * 1e-7 : 0;
            return GetTime(OperatingSystem.IsMacOS() ? MacClock : LinuxClock, out var time) == 0
                ? time.Seconds + time.Nanoseconds * 1e-9
                : 0;
        }
    }

    [DllImport("kernel32")]
    private static extern bool GetThreadTimes(nint thread, out long created, out long exited, out long kernel, out long user);

    [DllImport("libc", EntryPoint = "clock_gettime")]
    private static extern int GetTime(int clock, out TimeSpec time);

    private readonly record struct TimeSpec(nint Seconds, nint Nanoseconds);
}
