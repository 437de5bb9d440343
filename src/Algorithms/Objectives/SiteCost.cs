namespace ClusterOpt.Algorithms.Objectives;

/// <summary>The p-norm of the sidelobes of the sites that are on, as one site after another comes or goes. For one thread.</summary>
internal interface ISiteCost
{
    /// <summary>The highest power at the last evaluation.</summary>
    double Peak { get; }

    /// <summary>The logarithm of the norm at the last evaluation, as a power.</summary>
    double Norm { get; }

    /// <summary>What turns a slope into the rise of the norm's logarithm, as a field.</summary>
    double SlopeScale { get; }

    /// <summary>Adds a site or an orbit of sites, or with −1 removes it.</summary>
    void Add(int orbit, float sign);

    /// <summary>Measures the sidelobes, and perhaps prepares their slopes.</summary>
    void Evaluate(bool withSlopes = true);

    /// <summary>In proportion to the rise of the norm with an orbit's weight, at the last evaluation.</summary>
    float Slope(int orbit);

    /// <summary>What <see cref="Norm"/> would be after that addition or removal.</summary>
    double Try(int orbit, float sign);
}

/// <summary>What the costs of one lattice share. Safe to share between threads.</summary>
internal interface ISiteModel
{
    /// <summary>The modelled microseconds of taking one orbit out or putting it in, after weighing all.</summary>
    double Work { get; }

    /// <summary>One orbit can change the pattern so much that the slopes only make a shortlist of so many.</summary>
    int Shortlist { get; }

    /// <summary>A cost with only the sites that always stay on.</summary>
    ISiteCost Cost(int power);
}
