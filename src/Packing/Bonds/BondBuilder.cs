using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Bonds;

/// <summary>Turns one or two side chains until they make a bond, by descent from the most promising rotamers.</summary>
/// <remarks>
/// The cost is that of the bond's length and angles, of leaving the rotamer, of the rotamer's rarity, and of overlaps with atoms
/// that stay. The length's tolerance tightens with the step, since a descent along single angles stalls in a narrow valley.
/// </remarks>
internal sealed class BondBuilder
{
    private const int StartsTried = 12;
    private const int MostPasses = 8;
    private const float StartTolerance = 0.7f;
    private const float AngleTolerance = 10 * Angles.Degree;
    private const float ChiTolerance = 20 * Angles.Degree;
    private const float BendTolerance = 4 * Angles.Degree;
    private const float RarityWeight = 0.7f;
    private const float Clearance = 2.9f;
    private const float OverlapWeight = 8;
    private const float WorstLength = 0.2f;
    private const float WorstAngle = 35 * Angles.Degree;

    /// <summary>The length's tolerance in Å, and the step as a share of an angle's tolerance.</summary>
    private static readonly (float Tolerance, float Step)[] Schedule =
        [(0.4f, 0.6f), (0.2f, 0.3f), (0.1f, 0.15f), (0.05f, 0.06f), (0.03f, 0.02f)];

    private readonly Arm[] _arms;
    private readonly Vec3[] _obstacles;
    private readonly float _length;

    private BondBuilder(Arm first, Arm second, IEnumerable<Vec3> obstacles)
    {
        _arms = [first, second];
        _length = BondLengths.Ideal(first.Element, second.Element, isAcyl: (first.Leaving ?? second.Leaving) is not null);

        // What a side chain is bonded to, or will be, is not in its way.
        Vec3[] bonded = [.. _arms.SelectMany(arm => arm.Stem is { } stem ? [stem.CA] : arm.AtomsOf(default))];
        _obstacles = [.. obstacles.Except(bonded)];
    }

    /// <summary>The atoms of both arms, or null if the backbone cannot reach.</summary>
    public static (Vec3[] First, Vec3[] Second)? Build(Arm first, Arm second, IEnumerable<Vec3> obstacles)
    {
        var builder = new BondBuilder(first, second, obstacles);
        IEnumerable<(float Cost, Vec3[] First, Vec3[] Second)> sound = builder.BestStarts().Select(builder.Descend)
            .Where(end => builder.IsSound(end.First, end.Second));
        return sound.OrderBy(end => end.Cost).Select(end => ((Vec3[], Vec3[])?)(end.First, end.Second)).FirstOrDefault();
    }

    private static float Square(float value) => value * value;

    private static float Tolerance(int angle) => angle < Conformation.MaxChis ? ChiTolerance : BendTolerance;

    private IEnumerable<Rotamer[]> BestStarts()
    {
        (Rotamer Rotamer, Vec3[] Atoms)[][] built =
            Array.ConvertAll(_arms, arm => Array.ConvertAll(arm.Starts, start => (start, arm.AtomsOf(start.Shape))));
        IEnumerable<Rotamer[]> ranked =
            from first in built[0]
            from second in built[1]
            orderby BondCost(first.Atoms, second.Atoms, StartTolerance, 3 * AngleTolerance)
                - (RarityWeight * (first.Rotamer.LibraryScore + second.Rotamer.LibraryScore))
            select (Rotamer[])[first.Rotamer, second.Rotamer];
        return ranked.Take(StartsTried);
    }

    private (float Cost, Vec3[] First, Vec3[] Second) Descend(Rotamer[] starts)
    {
        Conformation[] shapes = Array.ConvertAll(starts, start => start.Shape);
        float lowest = 0;
        foreach ((float tolerance, float step) in Schedule)
        {
            lowest = Cost(starts, shapes, tolerance);
            for (int pass = 0; pass < MostPasses && Improve(starts, shapes, tolerance, step, ref lowest);)
            {
                pass++;
            }
        }

        return (lowest, _arms[0].AtomsOf(shapes[0]), _arms[1].AtomsOf(shapes[1]));
    }

    /// <summary>Tries one step each way in every angle. Returns whether any was taken.</summary>
    private bool Improve(Rotamer[] starts, Conformation[] shapes, float tolerance, float step, ref float lowest)
    {
        float before = lowest;
        for (int arm = 0; arm < _arms.Length; arm++)
        {
            int chis = _arms[arm].Stem?.Kind.ChiCount ?? 0;
            for (int angle = 0; chis > 0 && angle < Conformation.Length; angle++)
            {
                for (int sign = -1; sign <= 1 && (angle < chis || angle >= Conformation.MaxChis); sign += 2)
                {
                    float kept = shapes[arm][angle];
                    shapes[arm][angle] += sign * step * Tolerance(angle);
                    bool isAllowed = angle < Conformation.MaxChis || MathF.Abs(shapes[arm][angle]) <= Conformation.LargestBend;
                    if (isAllowed && Cost(starts, shapes, tolerance) is float cost && cost < lowest)
                    {
                        lowest = cost;
                        break;
                    }

                    shapes[arm][angle] = kept;
                }
            }
        }

        return lowest < before;
    }

    private float Cost(Rotamer[] starts, Conformation[] shapes, float tolerance)
    {
        Vec3[][] atoms = [_arms[0].AtomsOf(shapes[0]), _arms[1].AtomsOf(shapes[1])];
        float cost = BondCost(atoms[0], atoms[1], tolerance, AngleTolerance);
        for (int arm = 0; arm < _arms.Length; arm++)
        {
            cost += Overlap(_arms[arm], atoms[arm]) - (RarityWeight * starts[arm].LibraryScore);
            for (int angle = 0; angle < Conformation.Length; angle++)
            {
                cost += Square((shapes[arm][angle] - starts[arm].Shape[angle]) / Tolerance(angle));
            }
        }

        return cost;
    }

    private float Overlap(Arm arm, Vec3[] atoms)
    {
        float sum = 0;
        for (int i = AminoAcid.Gamma; i < arm.Stem?.Kind.HeavyCount; i++)
        {
            foreach (Vec3 obstacle in _obstacles)
            {
                if (i != arm.Leaving && obstacle.IsWithin(Clearance, atoms[i]))
                {
                    sum += Square(Clearance - obstacle.DistanceTo(atoms[i]));
                }
            }
        }

        return OverlapWeight * sum;
    }

    private float BondCost(Vec3[] first, Vec3[] second, float lengthTolerance, float angleTolerance) =>
        Square(Stretch(first, second) / lengthTolerance) + Bends(first, second).Sum(bend => Square(bend / angleTolerance));

    private bool IsSound(Vec3[] first, Vec3[] second) =>
        MathF.Abs(Stretch(first, second)) < WorstLength && Bends(first, second).All(bend => MathF.Abs(bend) < WorstAngle);

    private float Stretch(Vec3[] first, Vec3[] second) => first[_arms[0].Tip].DistanceTo(second[_arms[1].Tip]) - _length;

    /// <summary>How far each angle at either end of the bond is from its ideal.</summary>
    private IEnumerable<float> Bends(Vec3[] first, Vec3[] second)
    {
        Vec3 tip = first[_arms[0].Tip];
        Vec3 otherTip = second[_arms[1].Tip];
        foreach (int neighbour in _arms[0].Neighbours)
        {
            yield return Angles.Between(first[neighbour], tip, otherTip) - _arms[0].Angle;
        }

        foreach (int neighbour in _arms[1].Neighbours)
        {
            yield return Angles.Between(second[neighbour], otherTip, tip) - _arms[1].Angle;
        }
    }
}
