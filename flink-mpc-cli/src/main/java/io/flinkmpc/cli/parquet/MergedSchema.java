package io.flinkmpc.cli.parquet;

import io.flinkmpc.cli.input.DeclaredTypes;
import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.ColumnType.Kind;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import javax.annotation.Nullable;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;

/**
 * The columns of several files, matched by name. A file may add columns to those of the first, or
 * lack some, and each column gets a type that holds its values in all files.
 */
final class MergedSchema {
    private static final ColumnType WHOLE_NUMBER = ColumnType.decimal(19, 0);

    private final String input;
    private final List<String> names = new ArrayList<>();
    private final List<List<Stored>> columns = new ArrayList<>();
    private List<String> firstNames = List.of();

    /** A column in one file. */
    private record Stored(Footer footer, Type field, boolean isRead) {
        boolean isFlat() {
            return field.isPrimitive() && !field.isRepetition(Type.Repetition.REPEATED);
        }

        /** Arrow gives a column of NULLs alone a type that says so. */
        boolean hasType() {
            return !LogicalTypeAnnotation.unknownType().equals(field.getLogicalTypeAnnotation());
        }

        /** Other writers give it a type by chance, such as INT32 or DOUBLE. */
        boolean hasValues() {
            return !isFlat() || footer.filled().contains(field.getName());
        }

        ParquetColumn reading() {
            return ParquetColumn.of(field.asPrimitiveType());
        }

        int places() {
            if (field.asPrimitiveType().getPrimitiveTypeName() != PrimitiveTypeName.INT96) {
                return reading().places();
            }
            return isRead && footer.hasNanoseconds(field) ? 9 : 6;
        }
    }

    MergedSchema(String input) {
        this.input = input;
    }

    /**
     * Takes in the columns of a file.
     *
     * @param isRead false if the query skips the file's rows
     */
    void add(Footer footer, boolean isRead) {
        List<String> own = footer.names();
        if (names.isEmpty()) {
            firstNames = own;
        }
        if (!covers(own, firstNames) && !covers(names, own)) {
            if (!isRead) {
                return;
            }
            throw new QueryException(
                    "%s has the columns %s, but the first file of its folder has %s"
                            .formatted(footer.file(), own, firstNames));
        }
        int[] places = match(own, names);
        for (int field = 0; field < own.size(); field++) {
            if (places[field] < 0) {
                places[field] = names.size();
                names.add(own.get(field));
                columns.add(new ArrayList<>());
            }
            columns.get(places[field]).add(new Stored(footer, footer.fields().get(field), isRead));
        }
    }

    private static boolean covers(List<String> all, List<String> some) {
        return IntStream.of(match(some, all)).allMatch(place -> place >= 0);
    }

    /** The place of each name among others, or -1. Case counts only where it tells two apart. */
    private static int[] match(List<String> wanted, List<String> known) {
        if (wanted.equals(known)) {
            return IntStream.range(0, wanted.size()).toArray();
        }
        List<String> free = new ArrayList<>(known);
        int[] places = wanted.stream().mapToInt(known::indexOf).toArray();
        IntStream.of(places).filter(place -> place >= 0).forEach(place -> free.set(place, ""));
        for (int name = 0; name < places.length; name++) {
            for (int place = 0; places[name] < 0 && place < free.size(); place++) {
                if (free.get(place).equalsIgnoreCase(wanted.get(name))) {
                    places[name] = place;
                    free.set(place, "");
                }
            }
        }
        return places;
    }

    List<String> names() {
        return names;
    }

    /** For each column its place in a file that has been added. */
    List<Integer> fieldsOf(Footer footer) {
        List<Integer> fields =
                new ArrayList<>(Collections.nCopies(names.size(), ParquetSplit.ABSENT));
        int[] places = match(footer.names(), names);
        for (int field = 0; field < places.length; field++) {
            if (new Stored(footer, footer.fields().get(field), true).isFlat()) {
                fields.set(places[field], field);
            }
        }
        return fields;
    }

    /** Settles a column. One that the query does not need is never refused. */
    TableColumn column(int index, @Nullable ColumnType declared, boolean needed) {
        String name = names.get(index);
        List<Stored> files = deciding(index, declared);
        Optional<Stored> nested = files.stream().filter(each -> !each.isFlat()).findFirst();
        if (nested.isPresent() && needed) {
            throw new QueryException(
                    "Column %s of %s is a list, map or struct. The query must leave it out"
                            .formatted(name, nested.get().footer.file()));
        }
        if (nested.isPresent() || files.isEmpty()) {
            TableColumn empty = new TableColumn(name, ColumnType.STRING, true, 0);
            return declared == null ? empty : empty.declaredAs(declared);
        }
        ColumnType type = declared == null ? common(name, files, needed) : declared;
        for (Stored stored : files) {
            if (declared != null && !canDeclare(stored.reading().type(), declared)) {
                throw new QueryException(
                        "Column %s is stored as %s and cannot be read as %s. Cast it in SQL"
                                .formatted(name, stored.reading().type(), declared));
            }
        }
        return new TableColumn(
                name, type, false, needed ? places(files, type) : 0, declared != null);
    }

    /**
     * The files that have a say in a column's type: those with values. If none has any, the type
     * that they store stands, unless they disagree with each other or with a declared one.
     */
    private List<Stored> deciding(int index, @Nullable ColumnType declared) {
        List<Stored> typed = columns.get(index).stream().filter(Stored::hasType).toList();
        List<Stored> filled = typed.stream().filter(Stored::hasValues).toList();
        if (!filled.isEmpty() || !typed.stream().allMatch(Stored::isFlat)) {
            return filled.isEmpty() ? typed : filled;
        }
        Optional<ColumnType> common =
                Optional.ofNullable(declared)
                        .or(() -> typed.stream().findFirst().map(first -> first.reading().type()));
        for (Stored stored : typed) {
            common = common.flatMap(type -> wider(type, stored.reading().type()));
        }
        return common.filter(type -> declared == null || type.equals(declared)).isPresent()
                ? typed
                : List.of();
    }

    private static int places(List<Stored> files, ColumnType type) {
        IntStream places = files.parallelStream().mapToInt(Stored::places);
        return (type.isNumeric() ? places.min() : places.max()).orElseThrow();
    }

    private ColumnType common(String name, List<Stored> files, boolean needed) {
        ColumnType type = files.get(0).reading().type();
        for (Stored stored : files) {
            ColumnType own = stored.reading().type();
            Optional<ColumnType> wider = wider(type, own);
            if (wider.isEmpty() && needed) {
                String advice = type.isNumeric() && own.isNumeric() ? "double" : "text";
                throw new QueryException(
                        "Column %s is %s in %s, but %s in the files before it. Say --types %s=%s:%s"
                                .formatted(
                                        name,
                                        own,
                                        stored.footer.file(),
                                        type,
                                        input,
                                        name,
                                        advice));
            }
            type = wider.orElse(ColumnType.STRING);
        }
        return type;
    }

    private static boolean canDeclare(ColumnType stored, ColumnType declared) {
        return declared.equals(ColumnType.STRING)
                || (declared.isFloating() && stored.isNumeric())
                || wider(stored, declared).equals(Optional.of(declared));
    }

    /** The type that holds every value of two others exactly. */
    private static Optional<ColumnType> wider(ColumnType one, ColumnType other) {
        if (one.equals(other)) {
            return Optional.of(one);
        }
        if (one.isNumeric() && other.isNumeric() && !one.isFloating() && !other.isFloating()) {
            ColumnType left = one.isInteger() ? WHOLE_NUMBER : one;
            ColumnType right = other.isInteger() ? WHOLE_NUMBER : other;
            int scale = Math.max(left.scale(), right.scale());
            int whole =
                    Math.max(left.precision() - left.scale(), right.precision() - right.scale());
            return Optional.of(ColumnType.decimal(whole + scale, scale))
                    .filter(type -> type.precision() <= DeclaredTypes.MAX_PRECISION);
        }
        Set<Kind> kinds = EnumSet.of(one.kind(), other.kind());
        if (kinds.equals(Set.of(Kind.FLOAT, Kind.DOUBLE))) {
            return Optional.of(ColumnType.DOUBLE);
        }
        if (kinds.equals(Set.of(Kind.DATE, Kind.TIMESTAMP))) {
            return Optional.of(ColumnType.TIMESTAMP);
        }
        return kinds.equals(Set.of(Kind.STRING, Kind.BYTES))
                ? Optional.of(ColumnType.STRING)
                : Optional.empty();
    }

    /** In how many of the files that are read a column is stored. */
    long filesWith(int index) {
        return columns.get(index).stream().filter(Stored::isRead).count();
    }

    boolean hasInfinity(int index) {
        return columns.get(index).stream()
                .anyMatch(
                        stored ->
                                stored.isRead
                                        && stored.footer
                                                .infinite()
                                                .contains(stored.field.getName()));
    }

    boolean isInterval(int index) {
        return deciding(index, null).stream()
                .map(stored -> stored.field.getLogicalTypeAnnotation())
                .anyMatch(LogicalTypeAnnotation.intervalType()::equals);
    }
}
