package io.flinkmpc.cli.text;

import io.flinkmpc.cli.input.Infinities;
import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.spi.ColumnType;
import java.nio.charset.StandardCharsets;
import java.util.function.Consumer;
import javax.annotation.Nullable;

/** Finds a column's type by ruling out, value by value, every reading that would change one. */
final class ColumnProfile {
    private final TextOptions options;
    @Nullable private final ColumnType declared;
    private final NumberProfile point;
    private final NumberProfile comma;
    private final DateText dayFirstText = new DateText(true);
    private final DateText monthFirstText = new DateText(false);
    private boolean dayFirst;
    private boolean monthFirst;
    private boolean truth = true;
    private boolean text;
    private boolean valueSeen;
    private boolean unquotedSeen;
    private boolean quotedNullSeen;
    private boolean dateSeen;
    private boolean timeOfDateSeen;
    private boolean bareTimeSeen;
    private boolean infinitySeen;
    private int secondPlaces;
    private int integerDigits;
    private String orderExample = "";

    /**
     * The outcome: what a column is, and how to read it.
     *
     * @param paddedUnevenly whether it may spell one number in two ways
     */
    record Reading(TableColumn column, Spelling spelling, boolean paddedUnevenly) {
        Reading(TableColumn column, Spelling spelling) {
            this(column, spelling, false);
        }
    }

    ColumnProfile(TextOptions options, @Nullable ColumnType declared) {
        this.options = options;
        this.declared = declared;
        boolean codes = declared != null;
        point = new NumberProfile(false, !options.decimalComma().orElse(false), codes);
        comma = new NumberProfile(true, options.decimalComma().orElse(true), codes);
        dayFirst = options.dayFirst().orElse(true);
        monthFirst = !options.dayFirst().orElse(false);
        text = ColumnType.STRING.equals(declared);
    }

    /** Takes note of a field, and returns false if it does not have the declared type. */
    boolean add(Fields fields, int column) {
        if (text) {
            return true;
        }
        if (fields.looksNull(column)) {
            quotedNullSeen |= fields.isQuoted(column);
            return true;
        }
        valueSeen = true;
        unquotedSeen |= !fields.isQuoted(column);
        byte[] bytes = fields.bytes();
        int from = fields.start(column);
        int to = fields.end(column);
        if (NumberText.plainInteger(bytes, from, to) == NumberText.NOT_PLAIN) {
            addOther(bytes, from, to);
        } else {
            addInteger(to - from - (bytes[from] == '-' ? 1 : 0));
        }
        text = !point.isPossible() && !comma.isPossible() && !dayFirst && !monthFirst && !truth;
        return declared == null || fits(declared);
    }

    /** Whether the values so far have ruled out every other type. */
    boolean isText() {
        return text;
    }

    private void addInteger(int digits) {
        if (digits > integerDigits) {
            integerDigits = digits;
            point.addIntegers(digits);
            comma.addIntegers(digits);
            dayFirst = false;
            monthFirst = false;
            truth = false;
        }
    }

    private void addOther(byte[] bytes, int from, int to) {
        point.add(bytes, from, to);
        comma.add(bytes, from, to);
        truth = truth && isTruthValue(bytes, from, to);
        if (Infinities.signOf(bytes, from, to) != 0) {
            infinitySeen = true;
            return;
        }
        dayFirst = dayFirst && dayFirstText.parse(bytes, from, to);
        if (!dayFirst || dayFirstText.dependsOnOrder()) {
            monthFirst = monthFirst && monthFirstText.parse(bytes, from, to);
        }
        if (dayFirst || monthFirst) {
            DateText date = dayFirst ? dayFirstText : monthFirstText;
            dateSeen |= date.hasDate();
            timeOfDateSeen |= date.hasDate() && date.hasTime();
            bareTimeSeen |= !date.hasDate();
            secondPlaces = Math.max(secondPlaces, date.places());
            if (date.dependsOnOrder() && orderExample.isEmpty()) {
                orderExample = new String(bytes, from, to - from, StandardCharsets.UTF_8);
            }
        }
    }

    static boolean isTruthValue(byte[] bytes, int from, int to) {
        String word = new String(bytes, from, to - from, StandardCharsets.ISO_8859_1);
        return word.equalsIgnoreCase("true") || word.equalsIgnoreCase("false");
    }

    void merge(ColumnProfile other) {
        text |= other.text;
        point.merge(other.point);
        comma.merge(other.comma);
        dayFirst &= other.dayFirst;
        monthFirst &= other.monthFirst;
        truth &= other.truth;
        valueSeen |= other.valueSeen;
        unquotedSeen |= other.unquotedSeen;
        quotedNullSeen |= other.quotedNullSeen;
        dateSeen |= other.dateSeen;
        timeOfDateSeen |= other.timeOfDateSeen;
        bareTimeSeen |= other.bareTimeSeen;
        infinitySeen |= other.infinitySeen;
        secondPlaces = Math.max(secondPlaces, other.secondPlaces);
        orderExample = orderExample.isEmpty() ? other.orderExample : orderExample;
    }

    private boolean fits(ColumnType type) {
        boolean temporal = dayFirst || monthFirst;
        return switch (type.kind()) {
            case STRING -> true;
            case BOOLEAN -> truth;
            case DATE -> temporal && !bareTimeSeen && !timeOfDateSeen;
            case TIMESTAMP -> temporal && !bareTimeSeen;
            case TIME -> temporal && !dateSeen && !infinitySeen;
            default -> point.fits(type) || comma.fits(type);
        };
    }

    /**
     * Settles the column.
     *
     * @param notes told of values that stay text for want of an option
     * @throws QueryException if two readings are equally good
     */
    Reading read(String name, TableForm layout, Consumer<String> notes) {
        if (declared != null && !fits(declared)) {
            throw new QueryException(
                    describe(name) + " mixes spellings, so it cannot be read as " + declared);
        }
        // "" is NULL where a program has quoted every number, and text where it has quoted text.
        boolean quotedText = declared == null && quotedNullSeen && (unquotedSeen || !valueSeen);
        if (text || quotedText) {
            return plain(name, ColumnType.STRING, false);
        }
        if (!valueSeen) {
            return plain(name, declared == null ? ColumnType.STRING : declared, declared == null);
        }
        if (truth) {
            return plain(name, ColumnType.BOOLEAN, false);
        }
        // "infinity" alone does not make a column one of dates.
        boolean temporal = declared == null ? dateSeen || bareTimeSeen : !declared.isNumeric();
        if (temporal && (dayFirst || monthFirst)) {
            return readTemporal(name);
        }
        if (point.isPossible() || comma.isPossible()) {
            return readNumber(name, layout, notes);
        }
        return plain(name, ColumnType.STRING, false);
    }

    private Reading readTemporal(String name) {
        if (dayFirst && monthFirst && !orderExample.isEmpty()) {
            throw new QueryException(
                    describe(name)
                            + " has dates such as "
                            + orderExample
                            + ", and none shows whether the day or the month comes first. Say "
                            + options.spell("dates", "dmy")
                            + " or "
                            + options.spell("dates", "mdy"));
        }
        ColumnType type = timeOfDateSeen ? ColumnType.TIMESTAMP : ColumnType.DATE;
        if (declared != null) {
            type = declared;
        } else if (bareTimeSeen) {
            type = dateSeen || infinitySeen ? ColumnType.STRING : ColumnType.TIME;
        }
        return new Reading(
                new TableColumn(name, type, false, secondPlaces), new Spelling(false, dayFirst));
    }

    private Reading readNumber(String name, TableForm layout, Consumer<String> notes) {
        boolean asPoint = declared == null ? point.isPossible() : point.fits(declared);
        boolean asComma = declared == null ? comma.isPossible() : comma.fits(declared);
        boolean told = options.decimalComma().isPresent() || declared != null;
        String advice =
                "say " + options.spell("decimal", "point or ") + options.spell("decimal", "comma");
        if (asPoint && asComma && comma.hasDecimalMark()) {
            // Every comma has three digits after it.
            asPoint = false;
            asComma = layout.decimalCommas();
            told = false;
        } else if (asPoint && asComma && point.hasDecimalMark() && layout.decimalCommas()) {
            throw new QueryException(
                    describe(name)
                            + " has numbers such as 1.234 in a file with decimal commas: "
                            + advice);
        } else if (asPoint
                && asComma
                && point.hasDecimalMark()
                && layout.dialect().delimiter() == ';') {
            notes.accept(
                    describe(name)
                            + " is read with a decimal point. If 1.000 is a thousand, say "
                            + options.spell("decimal", "comma"));
        }
        if (asPoint && (told || !point.isGrouped() || point.hasDecimalMark())) {
            return number(name, point, false);
        }
        boolean mayBeList = layout.dialect().delimiter() == ',' && !comma.isGrouped();
        if (asComma && (told || (comma.hasDecimalMark() && !mayBeList))) {
            return number(name, comma, true);
        }
        String doubt = describe(name) + " has digits with marks between them";
        if (declared != null) {
            throw new QueryException(doubt + ": " + advice);
        }
        notes.accept(doubt + " and stays text. If they are numbers, " + advice);
        return plain(name, ColumnType.STRING, false);
    }

    private Reading number(String name, NumberProfile profile, boolean decimalComma) {
        TableColumn column =
                declared == null
                        ? new TableColumn(name, profile.type(), false, profile.fewestPlaces())
                        : new TableColumn(name, declared, false, Math.max(0, declared.scale()));
        return new Reading(
                column,
                new Spelling(decimalComma, true),
                column.type().isNumeric() && profile.isPaddedUnevenly());
    }

    private static Reading plain(String name, ColumnType type, boolean adaptable) {
        return new Reading(new TableColumn(name, type, adaptable, 0), Spelling.PLAIN);
    }

    private String describe(String name) {
        return "Column " + name + " of " + options.input();
    }
}
