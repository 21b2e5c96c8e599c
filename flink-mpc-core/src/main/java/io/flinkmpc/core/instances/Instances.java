package io.flinkmpc.core.instances;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.core.query.Rule;

/**
 * The generators. Each takes the wanted IN and OUT and comes as close as its construction allows:
 * IN is at most what was asked, and {@link Instance#in()} and {@link Instance#out()} are exact. A
 * pair that is not feasible is a {@link QueryException} that gives the range.
 *
 * <p>Rows come in an order shuffled by the seed. Except for Zipf data, relations have no
 * duplicates, and a relation that a rule uses twice is renamed to one for each atom.
 */
public final class Instances {

    /** The largest IN, which keeps every pair of values within 64 bits. */
    public static final long MAX_IN = 4_000_000_000L;

    static final Rule LINE3 = Rule.parse("Q(a, b, c, d) :- R1(a, b), R2(b, c), R3(c, d)");

    private Instances() {}

    /** The line-3 join of section 4.1 in which R1 ⋈ R2 is as large as OUT, but R2 ⋈ R3 is small. */
    public static Instance oneSided(long in, long out, long seed) {
        return YannakakisInstance.create(1, in, out, seed);
    }

    /**
     * Two one-sided instances in opposite directions, so that every join order is bad. With N
     * tuples a relation in each half and degree d, IN = 6N and OUT = 2Nd.
     */
    public static Instance twoSided(long in, long out, long seed) {
        return YannakakisInstance.create(2, in, out, seed);
    }

    /** The random line-3 join of section 4.3, with IN = 3N and OUT = Nτ². */
    public static Instance randomLine3(long in, long out, long seed) {
        return embeddedLine3(LINE3, in, out, seed);
    }

    /** The random line-3 join inside an acyclic rule that is not r-hierarchical (section 5.2). */
    public static Instance embeddedLine3(Rule rule, long in, long out, long seed) {
        return new Line3Embedding(rule).create(in, out, seed);
    }

    /**
     * The instance of section 3.2 for an r-hierarchical rule: one product of as few large relations
     * as OUT allows. Dangling tuples make up IN; a plain Cartesian product can have none, and may
     * fall short of it.
     */
    public static Instance rHierarchical(Rule rule, long in, long out, long seed) {
        return new HierarchicalInstance(rule).create(in, out, seed);
    }

    /** The random triangle join R1(b, c), R2(a, c), R3(a, b) of section 7: IN = 3N, OUT = Nτ. */
    public static Instance triangle(long in, long out, long seed) {
        return TriangleInstance.create(in, out, seed);
    }

    /**
     * Relations of equal size for any rule, with values from 1 to {@code domain}. Value v of a join
     * column has a probability proportional to v^-skew; other columns are uniform. All values are
     * drawn independently, so tuples can repeat.
     */
    public static Instance zipf(Rule rule, long in, long domain, double skew, long seed) {
        return new ZipfInstance(rule, in, domain).create(skew, seed);
    }

    /**
     * The skew at which {@link #zipf} is expected to give OUT results. The estimate treats the
     * atoms of a self-join as independent.
     */
    public static double zipfSkew(Rule rule, long in, long domain, long out) {
        return new ZipfInstance(rule, in, domain).skewFor(out);
    }
}
