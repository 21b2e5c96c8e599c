package io.flinkmpc.core.instances;

import io.flinkmpc.core.query.Rule;
import java.util.Map;
import java.util.OptionalLong;

/** The instance of section 7: every b and every c meets all τ values of a, and R1 is random. */
final class TriangleInstance {
    private static final Rule RULE = Rule.parse("Q(a, b, c) :- R1(b, c), R2(a, c), R3(a, b)");

    private TriangleInstance() {}

    static Instance create(long in, long out, long seed) {
        Feasibility.checkIn(in, 3);
        long rows = in / 3;
        Feasibility.checkOut(in, out, rows, (long) (rows * Math.sqrt((double) rows)));
        // If a fraction f of the groups has one more value of a, f² of the pairs gain a triangle.
        long whole = out / rows;
        double groupSize = whole + Math.sqrt((double) (out % rows) / rows);
        RandomPairs pairs = RandomPairs.withGroupsOf(groupSize, rows, seed);
        TableRecipe.Tuples product = row -> new long[] {row / pairs.values(), row % pairs.values()};
        return new Instance(
                RULE,
                Map.of(
                        "R1", TableRecipe.shuffled("R1", rows, seed, pairs::pair),
                        "R2", TableRecipe.shuffled("R2", rows, seed, product),
                        "R3", TableRecipe.shuffled("R3", rows, seed, product)),
                () -> OptionalLong.of(pairs.sum(Math::min)));
    }
}
