package io.flinkmpc.sql.planner.dialect;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.calcite.sql.SqlNode;

/**
 * Parses a statement in which keywords may be names. A keyword is tried as a name only where the
 * parser is stuck, and stays one if the parser then gets further. What parses as it is therefore
 * keeps its meaning.
 */
final class KeywordNames {
    /** The parser looks ahead, so the word that stopped it may be this far back. */
    private static final int WINDOW = 4;

    /** Taking these as names would turn a slip into another query, as in {@code a OUTER JOIN b}. */
    private static final Set<String> STRUCTURAL =
            Set.of(
                    ("ALL AND ANY AS ASC BETWEEN BY CASE CAST CROSS DESC DISTINCT ELSE END EXCEPT"
                                    + " EXISTS FALSE FETCH FOR FROM FULL GROUP HAVING IN INNER"
                                    + " INTERSECT INTO IS JOIN LATERAL LEFT LIKE LIMIT MINUS NATURAL"
                                    + " NOT NULL OFFSET ON OR ORDER OUTER OVER QUALIFY RIGHT SELECT"
                                    + " THEN TRUE UNION USING WHEN WHERE WINDOW WITH")
                            .split(" ", -1));

    private static final Set<String> BEFORE_CONDITION = Set.of("AND", "OR", "WHEN", "(");
    private static final Set<String> IN_CONDITION =
            Set.of(". = <> != < > <= >= IN IS LIKE BETWEEN NOT".split(" ", -1));

    private final TokenParser parser;
    private final Predicate<String> isDefined;
    private List<Lexeme> lexemes;

    /**
     * Takes the tokens of a statement.
     *
     * @param isDefined whether a word is the name of a table or column that the statement can use
     */
    KeywordNames(TokenParser parser, List<Lexeme> lexemes, Predicate<String> isDefined) {
        this.parser = parser;
        this.lexemes = lexemes;
        this.isDefined = isDefined;
    }

    /** The tokens, with the names that have been found so far. */
    List<Lexeme> lexemes() {
        return lexemes;
    }

    /** A new syntax tree for each call. */
    List<SqlNode> parse() {
        while (true) {
            try {
                return parser.statements(lexemes);
            } catch (TokenParser.Stuck stuck) {
                lexemes =
                        further(stuck.reach())
                                .orElseThrow(() -> SyntaxErrors.explain(lexemes, stuck));
            }
        }
    }

    /** The tokens with the one more name that takes the parser furthest. */
    private Optional<List<Lexeme>> further(int reach) {
        Optional<List<Lexeme>> best = Optional.empty();
        int furthest = reach;
        for (int index = reach; index > 0 && index > reach - WINDOW; index--) {
            if (mayBeName(index)) {
                List<Lexeme> changed = withName(index);
                int reached = reachOf(changed);
                if (reached > furthest) {
                    furthest = reached;
                    best = Optional.of(changed);
                }
            }
        }
        return best;
    }

    private int reachOf(List<Lexeme> changed) {
        try {
            parser.statements(changed);
            return changed.size();
        } catch (TokenParser.Stuck stuck) {
            return stuck.reach();
        }
    }

    private boolean mayBeName(int index) {
        Lexeme word = lexemes.get(index);
        if (!word.isKeyword()) {
            return false;
        }
        return !word.isAny(STRUCTURAL)
                || (lexemes.get(index - 1).is("AS") && !word.is("FROM") && !word.is("SELECT"))
                || isDefined.test(word.image());
    }

    /**
     * Conditions that start alike are changed at once, so a long list is not parsed anew for each.
     */
    private List<Lexeme> withName(int index) {
        List<Lexeme> changed = new ArrayList<>(lexemes);
        Lexeme word = lexemes.get(index);
        changed.set(index, word.asName());
        if (startsCondition(index) && !word.isAny(STRUCTURAL)) {
            for (int later = index + 1; later < lexemes.size() - 1; later++) {
                if (lexemes.get(later).kind() == word.kind() && startsCondition(later)) {
                    changed.set(later, lexemes.get(later).asName());
                }
            }
        }
        return changed;
    }

    private boolean startsCondition(int index) {
        return lexemes.get(index - 1).isAny(BEFORE_CONDITION)
                && lexemes.get(index + 1).isAny(IN_CONDITION);
    }
}
