package io.flinkmpc.core.query;

import java.util.Locale;
import java.util.Set;
import javax.annotation.Nullable;

/** How names are spelled in a rule: bare where possible, else in backticks. */
final class Names {
    private static final Set<String> RESERVED = Set.of("_", "true", "false", "null", "distinct");

    private Names() {}

    static boolean isStart(int codePoint) {
        return Character.isLetter(codePoint) || codePoint == '_';
    }

    private static boolean isPart(int codePoint) {
        return isStart(codePoint)
                || Character.isDigit(codePoint)
                || Character.getType(codePoint) == Character.NON_SPACING_MARK
                || Character.getType(codePoint) == Character.COMBINING_SPACING_MARK;
    }

    /**
     * Where a name without backticks ends. It may hold a dot before a letter, as {@code a.x} does.
     */
    static int endOfBare(String text, int start) {
        int end = start;
        while (end < text.length()
                && (isPart(text.codePointAt(end))
                        || (text.charAt(end) == '.'
                                && end + 1 < text.length()
                                && isStart(text.codePointAt(end + 1))))) {
            end = text.offsetByCodePoints(end, 1);
        }
        return end;
    }

    static void check(String name) {
        if (name.isEmpty()) {
            throw new QueryException("A name cannot be empty");
        }
    }

    static String spell(String name) {
        boolean bare =
                isStart(name.codePointAt(0))
                        && endOfBare(name, 0) == name.length()
                        && !RESERVED.contains(name.toLowerCase(Locale.ROOT));
        return bare ? name : "`" + name.replace("`", "``") + "`";
    }

    static String spellAlias(@Nullable String alias) {
        return alias == null ? "" : " AS " + spell(alias);
    }
}
