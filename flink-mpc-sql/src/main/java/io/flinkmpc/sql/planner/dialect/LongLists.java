package io.flinkmpc.sql.planner.dialect;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Set;

/**
 * Puts brackets around stretches of a long list of ANDs or ORs. Without them Calcite's parser takes
 * cubic time over a list of LIKEs or BETWEENs.
 */
final class LongLists {
    private static final int STRETCH = 32;

    /** One of these stands between any two expressions. */
    private static final Set<String> SEPARATORS =
            Set.of(
                    ", ; SELECT FROM ON WHERE BY HAVING AS CASE WHEN THEN ELSE END OR"
                            .split(" ", -1));

    /** The list that is being read inside one pair of brackets. */
    private static final class Level {
        private int start;
        private int terms;
        private boolean inBetween;
    }

    private LongLists() {}

    static List<Lexeme> bracketed(List<Lexeme> lexemes) {
        return bracketed(bracketed(lexemes, "OR"), "AND");
    }

    private static List<Lexeme> bracketed(List<Lexeme> lexemes, String operator) {
        BitSet opensAfter = new BitSet();
        BitSet closesBefore = new BitSet();
        Deque<Level> levels = new ArrayDeque<>(List.of(new Level()));
        for (int index = 0; index < lexemes.size(); index++) {
            Lexeme lexeme = lexemes.get(index);
            Level level = levels.getLast();
            if (lexeme.is("(") || lexeme.is("[")) {
                levels.addLast(new Level());
            } else if ((lexeme.is(")") || lexeme.is("]")) && levels.size() > 1) {
                levels.removeLast();
            } else if (lexeme.is("BETWEEN") || (lexeme.is("AND") && level.inBetween)) {
                level.inBetween = lexeme.is("BETWEEN");
            } else if (lexeme.is(operator) && level.terms++ % STRETCH == 0) {
                if (level.terms > 1) {
                    opensAfter.set(level.start);
                    closesBefore.set(index);
                }
                level.start = index;
            } else if (!lexeme.is(operator) && lexeme.isAny(SEPARATORS)) {
                level.terms = 0;
            }
        }
        List<Lexeme> result = new ArrayList<>();
        for (int index = 0; index < lexemes.size(); index++) {
            Lexeme lexeme = lexemes.get(index);
            result.addAll(closesBefore.get(index) ? SqlLexer.phrase(")", lexeme) : List.of());
            result.add(lexeme);
            result.addAll(opensAfter.get(index) ? SqlLexer.phrase("(", lexeme) : List.of());
        }
        return result;
    }
}
