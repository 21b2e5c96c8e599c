package io.flinkmpc.cli.generate;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads a number of tuples: {@code 1200000}, {@code 1_200_000}, {@code 1.2e6} or {@code 1.2M}. */
final class Count implements ITypeConverter<Long> {
    private static final Pattern FORM =
            Pattern.compile("(\\d{1,30}(?:\\.\\d{1,30})?(?:E\\d{1,2})?)([KMGT]?)");

    @Override
    public Long convert(String text) {
        Matcher form = FORM.matcher(text.strip().replace("_", "").toUpperCase(Locale.ROOT));
        if (!form.matches()) {
            throw refusal(text);
        }
        int thousands = form.group(2).isEmpty() ? 0 : "KMGT".indexOf(form.group(2)) + 1;
        try {
            return new BigDecimal(form.group(1)).movePointRight(3 * thousands).longValueExact();
        } catch (ArithmeticException e) {
            throw refusal(text);
        }
    }

    private static TypeConversionException refusal(String text) {
        return new TypeConversionException(
                "'" + text + "' is not a whole number below 2^63, such as 1200000, 1.2e6 or 1.2M");
    }
}
