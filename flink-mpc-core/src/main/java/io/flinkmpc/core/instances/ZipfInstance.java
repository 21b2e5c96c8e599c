package io.flinkmpc.core.instances;

import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.core.query.Term;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.ZipfDistribution;
import org.apache.commons.math3.random.BitsStreamGenerator;

/** Zipf data for any rule. */
final class ZipfInstance {
    private static final double MAX_SKEW = 10;
    private static final int SKEW_STEPS = 1_000_000;
    private static final int EXACT_TERMS = 1000;

    private final Rule rule;
    private final long in;
    private final long rows;
    private final int domain;
    private final Map<String, Integer> uses = new LinkedHashMap<>();
    private final List<Long> constants = new ArrayList<>();

    ZipfInstance(Rule rule, long in, long domain) {
        Feasibility.checkIn(in, rule.atoms().size());
        if (domain < 1 || domain > Integer.MAX_VALUE) {
            throw new QueryException(
                    "The domain must be from 1 to " + Integer.MAX_VALUE + ", not " + domain);
        }
        this.rule = rule;
        this.in = in;
        this.rows = in / rule.atoms().size();
        this.domain = (int) domain;
        for (Atom atom : rule.atoms()) {
            for (Term term : atom.terms()) {
                if (term instanceof Term.Variable variable) {
                    uses.merge(variable.name(), 1, Integer::sum);
                } else if (term instanceof Term.Constant constant) {
                    constants.add(AtomLayout.integer(constant));
                }
            }
        }
    }

    Instance create(double skew, long seed) {
        if (!(skew >= 0 && skew <= MAX_SKEW)) {
            throw new QueryException("The skew must be from 0 to " + MAX_SKEW + ", not " + skew);
        }
        Map<String, TableRecipe> tables = new HashMap<>();
        for (String relation : rule.relations()) {
            long relationSeed = Permutation.mix(Permutation.mix(seed) + tables.size());
            Sampler sampler = new Sampler(skewedColumns(relation), domain, skew, relationSeed);
            tables.put(relation, new TableRecipe(rows, sampler));
        }
        return new Instance(rule, tables, OptionalLong::empty);
    }

    private boolean[] skewedColumns(String relation) {
        List<Atom> atoms =
                rule.atoms().stream().filter(atom -> atom.relation().equals(relation)).toList();
        boolean[] skewed = new boolean[atoms.get(0).terms().size()];
        for (Atom atom : atoms) {
            for (int column = 0; column < skewed.length; column++) {
                Term term = atom.terms().get(column);
                skewed[column] |=
                        term instanceof Term.Constant
                                || (term instanceof Term.Variable variable
                                        && uses.getOrDefault(variable.name(), 0) > 1);
            }
        }
        return skewed;
    }

    double skewFor(long out) {
        if (!constants.isEmpty()) {
            throw new QueryException("For a rule with constants, give the skew instead of OUT");
        }
        Feasibility.checkOut(
                in, out, Math.round(expectedOut(0)), Math.round(expectedOut(MAX_SKEW)));
        double step = MAX_SKEW / SKEW_STEPS;
        return step * Feasibility.first(0, SKEW_STEPS, steps -> expectedOut(steps * step) >= out);
    }

    /** All combinations of tuples, times the chance that each variable's uses agree. */
    private double expectedOut(double skew) {
        double logarithm = rule.atoms().size() * Math.log((double) rows);
        for (int count : uses.values()) {
            if (count > 1) {
                logarithm += Math.log(harmonic(skew * count)) - count * Math.log(harmonic(skew));
            }
        }
        return Math.exp(logarithm);
    }

    /** The sum of v^-exponent over the domain, with an integral for its tail. */
    private double harmonic(double exponent) {
        int exact = Math.min(domain, EXACT_TERMS);
        double head =
                IntStream.rangeClosed(1, exact).mapToDouble(v -> Math.pow(v, -exponent)).sum();
        double span = Math.log((domain + 0.5) / (exact + 0.5));
        double power = 1 - exponent;
        double tail = power == 0 ? span : Math.expm1(power * span) / power;
        return head + Math.pow(exact + 0.5, power) * tail;
    }

    private record Sampler(boolean[] skewed, int domain, double skew, long seed)
            implements TableRecipe.Source {
        @Override
        public LongFunction<long[]> open() {
            SplitMix random = new SplitMix();
            ZipfDistribution zipf = skew > 0 ? new ZipfDistribution(random, domain, skew) : null;
            return row -> {
                random.setSeed(seed + row);
                long[] tuple = new long[skewed.length];
                for (int column = 0; column < tuple.length; column++) {
                    boolean uniform = !skewed[column];
                    tuple[column] =
                            zipf == null || uniform ? 1 + random.nextInt(domain) : zipf.sample();
                }
                return tuple;
            };
        }
    }

    /** A generator cheap enough to seed anew for each tuple. */
    private static final class SplitMix extends BitsStreamGenerator {
        private static final long serialVersionUID = 1L;

        private long state;

        @Override
        public void setSeed(long seed) {
            state = Permutation.mix(seed);
        }

        @Override
        public void setSeed(int seed) {
            setSeed((long) seed);
        }

        @Override
        public void setSeed(int[] seed) {
            setSeed(Arrays.hashCode(seed));
        }

        @Override
        protected int next(int bits) {
            state += Permutation.GOLDEN_GAMMA;
            return (int) (Permutation.mix(state) >>> (Long.SIZE - bits));
        }
    }
}
