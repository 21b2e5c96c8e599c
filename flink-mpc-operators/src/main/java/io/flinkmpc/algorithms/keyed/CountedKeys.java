package io.flinkmpc.algorithms.keyed;

import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageCodec;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.apache.flink.annotation.Internal;

/**
 * The degrees of a join's keys, counted before the job: each heavy key by itself, and the light
 * ones by their owners. The counts may be wrong, so they place tuples and never drop one.
 */
@Internal
public final class CountedKeys implements Serializable {
    private static final long serialVersionUID = 1L;

    private final int sides;
    private final byte[] heavyRows;
    private final double[] lightInputs;
    private final double[] lightOutputs;
    private final double[] matched;

    /** Takes, for each side, the hash of each tuple's key in ascending order. */
    public CountedKeys(List<long[]> hashes, int workers) {
        sides = hashes.size();
        lightInputs = new double[workers];
        lightOutputs = new double[workers];
        matched = new double[sides];
        double[] output = {0};
        forEachKey(hashes, key -> output[0] += key.output());
        double input = hashes.stream().mapToDouble(side -> side.length).sum();
        Page heavy = new Page(KeyDegrees.heavyWidth(sides));
        forEachKey(
                hashes,
                key -> {
                    for (int side = 0; side < sides && key.output() > 0; side++) {
                        matched[side] += key.degrees()[side];
                    }
                    if (key.isLightBeside(input / workers, output[0] / workers)) {
                        int owner = Hashes.bucket(key.hash(), workers);
                        lightInputs[owner] += key.input();
                        lightOutputs[owner] += key.output();
                    } else {
                        heavy.addRow(key.write(), 0);
                    }
                });
        heavyRows = PageCodec.encode(heavy);
    }

    /** The number of relations that meet on the key. */
    public int sides() {
        return sides;
    }

    /** Where the keys go, given the bytes of a tuple of each side. */
    public HeavyLayout layout(double[] widths) {
        double[] none = new double[sides];
        double[] ones = new double[sides];
        Arrays.fill(ones, 1);
        Page lightRows = new Page(KeyDegrees.lightWidth(sides));
        for (int owner = 0; owner < lightInputs.length; owner++) {
            KeyDegrees.Light light =
                    new KeyDegrees.Light(
                            owner,
                            lightInputs[owner],
                            lightOutputs[owner],
                            owner == 0 ? matched : none,
                            widths,
                            ones);
            lightRows.addRow(light.write(), 0);
        }
        Page heavy = new Page(KeyDegrees.heavyWidth(sides));
        PageCodec.decode(heavyRows, heavy);
        return HeavyLayout.believed(heavy, lightRows, lightInputs.length);
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof CountedKeys keys
                && Arrays.equals(heavyRows, keys.heavyRows)
                && Arrays.equals(lightInputs, keys.lightInputs)
                && Arrays.equals(lightOutputs, keys.lightOutputs)
                && Arrays.equals(matched, keys.matched);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(matched);
    }

    /** Merges the sides. The array of degrees is reused. */
    private static void forEachKey(List<long[]> hashes, Consumer<KeyDegrees.Heavy> visitor) {
        long[][] sides = hashes.toArray(long[][]::new);
        int[] next = new int[sides.length];
        double[] degrees = new double[sides.length];
        for (long left = hashes.stream().mapToLong(side -> side.length).sum(); left > 0; ) {
            long least = Long.MAX_VALUE;
            for (int side = 0; side < sides.length; side++) {
                if (next[side] < sides[side].length) {
                    least = Math.min(least, sides[side][next[side]]);
                }
            }
            for (int side = 0; side < sides.length; side++) {
                int first = next[side];
                while (next[side] < sides[side].length && sides[side][next[side]] == least) {
                    next[side]++;
                }
                degrees[side] = next[side] - first;
                left -= next[side] - first;
            }
            visitor.accept(new KeyDegrees.Heavy(least, degrees));
        }
    }
}
