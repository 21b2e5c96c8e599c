package io.flinkmpc.core.query;

import io.flinkmpc.core.query.Token.Kind;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;

/** Parses what stands between the brackets of an aggregate, from the tokens of a rule's parser. */
final class ArgumentParser {
    private final RuleParser tokens;

    ArgumentParser(RuleParser tokens) {
        this.tokens = tokens;
    }

    List<Argument> arguments() {
        List<Argument> arguments = new ArrayList<>();
        do {
            arguments.add(argument());
        } while (tokens.accept(","));
        return arguments;
    }

    private Argument argument() {
        List<Summand> summands = new ArrayList<>();
        do {
            summands.add(summand(!tokens.accept("+") && tokens.accept("-")));
        } while (startsWithSign(tokens.current()));
        List<String> present = new ArrayList<>();
        List<String> absent = new ArrayList<>();
        for (String word = "if"; accept(word); word = "and") {
            String variable = tokens.name("a variable").text();
            expect("is", "IS NULL or IS NOT NULL");
            (accept("not") ? present : absent).add(variable);
            expect("null", "NULL");
        }
        return new Argument(summands, present, absent);
    }

    /** In {@code x -1}, the sign is part of the number's token. */
    private static boolean startsWithSign(Token token) {
        return (token.kind() == Kind.SYMBOL || token.kind() == Kind.NUMBER)
                && (token.text().startsWith("+") || token.text().startsWith("-"));
    }

    private Summand summand(boolean negative) {
        Token first = tokens.current();
        Token number = null;
        List<String> factors = new ArrayList<>();
        do {
            if (number == null && tokens.current().kind() == Kind.NUMBER) {
                number = tokens.advance();
                continue;
            }
            Token factor = tokens.name("a variable");
            if (factor.isKeyword("distinct")) {
                throw tokens.error(factor, "DISTINCT inside an aggregate is not supported");
            }
            factors.add(factor.text());
        } while (tokens.accept("*"));
        Number coefficient = coefficient(number == null ? "1" : number.text(), negative);
        return tokens.located(first, () -> new Summand(coefficient, factors));
    }

    /** As in SQL, a number with an exponent is a DOUBLE. */
    private static Number coefficient(String digits, boolean negative) {
        if (digits.contains("e") || digits.contains("E")) {
            return negative ? -Double.parseDouble(digits) : Double.parseDouble(digits);
        }
        return negative ? new BigDecimal(digits).negate() : new BigDecimal(digits);
    }

    private boolean accept(String keyword) {
        boolean found = tokens.current().isKeyword(keyword);
        if (found) {
            tokens.advance();
        }
        return found;
    }

    private void expect(String keyword, String wanted) {
        if (!accept(keyword)) {
            throw tokens.expected(wanted);
        }
    }
}
