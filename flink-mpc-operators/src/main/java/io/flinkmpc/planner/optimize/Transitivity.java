package io.flinkmpc.planner.optimize;

import io.flinkmpc.core.query.Operator;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.OrderCondition;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Derives comparisons that others imply, such as a &lt; c from a &lt; b and b &le; c. */
final class Transitivity {
    private Transitivity() {}

    /** The conditions, and those implied. These serve as filters of single relations. */
    static List<Condition> closure(List<Condition> conditions) {
        List<OrderCondition> rising =
                OrderCondition.among(conditions).stream()
                        .filter(one -> one.operator().orders())
                        .map(one -> one.operator().holds(-1) ? one : one.mirrored())
                        .distinct()
                        .toList();
        List<OrderCondition> known = new ArrayList<>(rising);
        Set<OrderCondition> seen = new HashSet<>(rising);
        for (int next = 0; next < known.size(); next++) {
            OrderCondition first = known.get(next);
            for (OrderCondition second : rising) {
                Operator operator =
                        first.operator() == Operator.LESS ? Operator.LESS : second.operator();
                OrderCondition both = new OrderCondition(first.left(), operator, second.right());
                if (first.right().equals(second.left()) && seen.add(both)) {
                    known.add(both);
                }
            }
        }
        return Stream.concat(conditions.stream(), known.stream().skip(rising.size())).toList();
    }
}
