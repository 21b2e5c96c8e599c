package io.flinkmpc.planner.plan;

import io.flinkmpc.algorithms.outer.NullExtension;
import io.flinkmpc.algorithms.outer.NullRow;
import io.flinkmpc.algorithms.outer.Witnesses;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.pages.Label;
import io.flinkmpc.primitives.RuntimeFilter.Keys;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.flink.annotation.Internal;

/** Operators that ask which tuples have a match: the makings of outer, semi and anti joins. */
@Internal
public sealed interface Matching extends PhysicalOperator {
    /** Where the tuples of a semi join meet those that they may match. */
    enum Distribution {
        /** At the owners of their keys, or anywhere for hot keys. */
        BY_KEY,
        /** Where they are, since the right side is sent to all. */
        BROADCAST,
        /** Where they are, since the right side has been computed there. */
        LOCAL
    }

    /** Keeps the tuples of the first input that pass a test against each of the others. */
    record SemiJoin(Distribution distribution, List<Witnesses> tests) implements Matching {
        @Override
        public Traits traits() {
            String name =
                    tests.stream()
                            .map(test -> test.wanted() ? "semi" : "anti")
                            .distinct()
                            .collect(Collectors.joining(" and ", "", " join"));
            List<Condition> conditions =
                    tests.stream().flatMap(test -> test.conditions().stream()).toList();
            String detail =
                    (Label.onKey(tests.get(0).key()) + " " + PlanPrinter.where(conditions)).strip();
            return switch (distribution) {
                case BY_KEY -> new Traits(name, detail, 1);
                case BROADCAST -> new Traits("broadcast " + name, detail, 1);
                case LOCAL -> new Traits("local " + name, detail, 0);
            };
        }
    }

    /**
     * In the scan of the first input, drops most tuples that have no match in one of the others.
     *
     * @param selectivity the fraction of the tuples that is expected to stay
     */
    record RuntimeFilter(List<Keys> keys, double selectivity) implements Matching {
        @Override
        public Traits traits() {
            return new Traits(
                    "runtime filter",
                    keys.stream()
                            .map(own -> own.key().toString())
                            .collect(Collectors.joining(", ", "on ", "")),
                    0);
        }
    }

    /** Drops the tuples of the first input that join none of the second, ahead of their join. */
    record RemoveDangling() implements Matching {
        @Override
        public Traits traits() {
            return new Traits("remove dangling", "", 2);
        }
    }

    /**
     * Adds an attribute that is 0 for the tuples that pass its node's conditions. The others get a
     * mark that the other side of their outer join never has, and so match nothing.
     */
    record Tag(String attribute, long mark) implements Matching {
        @Override
        public Traits traits() {
            return new Traits("tag", "as matchable", 0);
        }
    }

    /**
     * The first input, and a row of NULLs for each key of the second that it lacks. An inner join
     * of the two is then their outer join: see {@link NullExtension}.
     */
    record AddMissingKeys(List<String> key, NullRow nulls, boolean broadcasts) implements Matching {
        @Override
        public Traits traits() {
            return new Traits(
                    (broadcasts ? "broadcast and " : "") + "add missing keys",
                    Label.onKey(key),
                    broadcasts ? 0 : 1);
        }
    }

    /** Extends the unmatched tuples of an outer join with NULLs. */
    record NullExtend(NullRow nulls) implements Matching {
        @Override
        public Traits traits() {
            return new Traits("null-extend", "", 0);
        }
    }

    /** The rows of all inputs that pass its node's conditions: an inner join, and the unmatched. */
    record Union() implements Matching {
        @Override
        public Traits traits() {
            return new Traits("union", "", 0);
        }
    }
}
