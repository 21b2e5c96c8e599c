package io.flinkmpc.cli.generate;

import io.flinkmpc.core.query.QueryException;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Collectors;
import javax.annotation.Nullable;

/** The kinds of instance, and the default rule of those that take one. */
enum Kind {
    TWO_SIDED("two-sided", null),
    ONE_SIDED("one-sided", null),
    RANDOM_LINE3("random-line3", "Q(a, b, c, d) :- R1(a, b), R2(b, c), R3(c, d)"),
    R_HIERARCHICAL("r-hierarchical", "Q(x, a, b, c) :- R1(x, a), R2(x, b), R3(x, c)"),
    TRIANGLE("triangle", null),
    ZIPF("zipf", "Q(a, b, c, d) :- R1(a, b), R2(b, c), R3(c, d)");

    private final String label;
    @Nullable private final String defaultRule;

    Kind(String label, @Nullable String defaultRule) {
        this.label = label;
        this.defaultRule = defaultRule;
    }

    static Kind parse(String label) {
        for (Kind kind : values()) {
            if (kind.label.equalsIgnoreCase(label)) {
                return kind;
            }
        }
        String known =
                Arrays.stream(values()).map(Kind::toString).collect(Collectors.joining(", "));
        throw new QueryException("Unknown kind '" + label + "'. Choose from: " + known);
    }

    /** The rule to use when none is given; empty for a kind whose rule is fixed. */
    Optional<String> defaultRule() {
        return Optional.ofNullable(defaultRule);
    }

    @Override
    public String toString() {
        return label;
    }
}
