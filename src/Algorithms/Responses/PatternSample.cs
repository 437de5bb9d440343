namespace ClusterOpt.Algorithms.Patterns;

/// <summary>One sample of an element's pattern. A negative θ, or one past 180, lies at φ + 180.</summary>
/// <param name="Theta">Degrees from +z.</param>
/// <param name="Phi">Degrees from +x towards +y, or null for the whole ring.</param>
/// <param name="Field">The total field's magnitude, on any linear scale.</param>
/// <param name="Frequency">As a multiple of the design frequency.</param>
public readonly record struct PatternSample(double Theta, double? Phi, double Field, double Frequency = 1);

/// <summary>The axis that an element faces in its own model. For x and y, the model's z becomes the array's y.</summary>
public enum Boresight
{
    /// <summary>+z, as the array does.</summary>
    Z,

    /// <summary>+x. The model's y becomes the array's x.</summary>
    X,

    /// <summary>+y. The model's −x becomes the array's x.</summary>
    Y,
}
