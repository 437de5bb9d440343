namespace ClusterOpt.Algorithms.Objectives;

/// <summary>
/// Sites under a mask. The mask's norm is added to the sidelobes' at a price, which rises while the mask is broken and falls while
/// it holds, so a search keeps crossing its edge.
/// </summary>
/// <param name="sidelobes">What is lowered.</param>
/// <param name="mask">The mask's rows, over their ceilings.</param>
/// <param name="beamPower">What that model's powers are relative to.</param>
internal sealed class MaskedSites(ISiteModel sidelobes, ISiteModel mask, double beamPower) : ISiteModel
{
    /// <summary>A mask's samples to the width of a lobe.</summary>
    public const double PerLobe = 8;

    public double Work => sidelobes.Work + mask.Work;
    public int Shortlist => 3;

    public ISiteCost Cost(int power) => new MaskedCost(sidelobes.Cost(power), mask.Cost(power), beamPower);

    private sealed class MaskedCost(ISiteCost sidelobes, ISiteCost mask, double beamPower) : ISiteCost
    {
        /// <summary>The samples must keep this share of the ceilings' power, since the tops lie between them.</summary>
        private const double Sampled = 0.95;

        /// <summary>A choice that breaks the mask seems to have this many times the peak.</summary>
        private const double Broken = 1e3;

        private const double Rise = 1.02,
            LeastPrice = 0.02,
            HighestPrice = 10;

        private double _price = 0.5;

        public double Peak => sidelobes.Peak * (Excess > 1 ? Broken * Excess : 1);
        public double Norm => sidelobes.Norm + _price * mask.Norm;
        public double SlopeScale => 1;

        private double Excess => mask.Peak / beamPower / Sampled;

        public void Add(int orbit, float sign)
        {
            sidelobes.Add(orbit, sign);
            mask.Add(orbit, sign);
        }

        public void Evaluate(bool withSlopes = true)
        {
            sidelobes.Evaluate(withSlopes);
            mask.Evaluate(withSlopes);
            if (withSlopes)
                _price = Math.Clamp(Excess > 1 ? _price * Rise : _price / (Rise * Rise * Rise), LeastPrice, HighestPrice);
        }

        public float Slope(int orbit) =>
            (float)(sidelobes.Slope(orbit) * sidelobes.SlopeScale + _price * mask.Slope(orbit) * mask.SlopeScale);

        public double Try(int orbit, float sign) => sidelobes.Try(orbit, sign) + _price * mask.Try(orbit, sign);
    }
}
