package io.flinkmpc.sql.planner.dialect;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;

/** Keeps statements shallow enough for the recursion of Calcite and of Flink's generated code. */
final class Nesting {
    static final int DEEPEST = 1_000;
    static final int MOST_CONDITIONS = 10_000;

    private static final Set<String> OPENING = Set.of("(", "[", "CASE");
    private static final Set<String> CLOSING = Set.of(")", "]", "END");

    private Nesting() {}

    /** Refuses what the parser itself would take too long over, or run out of stack on. */
    static void check(List<Lexeme> lexemes) {
        int depth = 0;
        int conditions = 0;
        for (Lexeme lexeme : lexemes) {
            depth += lexeme.isAny(OPENING) ? 1 : lexeme.isAny(CLOSING) ? -1 : 0;
            conditions += lexeme.is("AND") || lexeme.is("OR") ? 1 : 0;
            if (depth > DEEPEST) {
                throw tooDeep(lexeme.start());
            }
            if (conditions > MOST_CONDITIONS) {
                throw lexeme.start()
                        .refuse(
                                "The query has more than "
                                        + MOST_CONDITIONS
                                        + " ANDs and ORs: write IN (...), or join with a table of the values");
            }
        }
    }

    /** Regroups each list of ANDs or ORs, which the parser nests to its length, in halves. */
    static SqlNode flatten(SqlNode statement) {
        return flatten(statement, 0);
    }

    private static SqlNode flatten(SqlNode node, int depth) {
        if (depth > DEEPEST) {
            throw tooDeep(Place.of(node));
        }
        if (node.getKind() != SqlKind.AND && node.getKind() != SqlKind.OR) {
            int below = node instanceof SqlCall ? depth + 1 : depth;
            Syntax.replaceChildren(node, child -> flatten(child, below));
            return node;
        }
        List<SqlNode> terms = new ArrayList<>();
        Deque<SqlNode> pending = new ArrayDeque<>(List.of(node));
        while (!pending.isEmpty()) {
            SqlNode term = pending.removeLast();
            if (term.getKind() == node.getKind()) {
                pending.addLast(((SqlCall) term).operand(1));
                pending.addLast(((SqlCall) term).operand(0));
            } else {
                terms.add(flatten(term, depth + 1));
            }
        }
        return inHalves((SqlCall) node, terms);
    }

    private static SqlNode inHalves(SqlCall list, List<SqlNode> terms) {
        if (terms.size() == 1) {
            return terms.get(0);
        }
        int half = (terms.size() + 1) / 2;
        return list.getOperator()
                .createCall(
                        list.getParserPosition(),
                        inHalves(list, terms.subList(0, half)),
                        inHalves(list, terms.subList(half, terms.size())));
    }

    private static RuntimeException tooDeep(Place place) {
        return place.refuse("The query is nested too deeply: the limit is " + DEEPEST + " levels");
    }
}
