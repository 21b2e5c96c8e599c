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

    static boolean isPart(int codePoint) {
        return isStart(codePoint)
                || Character.isDigit(codePoint)
                || Character.getType(codePoint) == Character.NON_SPACING_MARK
                || Character.getType(codePoint) == Character.COMBINING_SPACING_MARK;
    }

    static void check(String name) {
        if (name.isEmpty()) {
            throw new QueryException("A name cannot be empty");
        }
    }

    static String spell(String name) {
        boolean bare =
                isStart(name.codePointAt(0))
                        && name.codePoints().allMatch(Names::isPart)
                        && !RESERVED.contains(name.toLowerCase(Locale.ROOT));
        return bare ? name : "`" + name.replace("`", "``") + "`";
    }

    static String spellAlias(@Nullable String alias) {
        return alias == null ? "" : " AS " + spell(alias);
    }
}
