package io.flinkmpc.cli.text;

import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.input.DeclaredTypes;
import io.flinkmpc.cli.input.Demand;
import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.cli.input.TableSplit;
import io.flinkmpc.cli.text.Chunk.Survey;
import io.flinkmpc.cli.text.ColumnProfile.Reading;
import io.flinkmpc.spi.ColumnType;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Inspects files of delimited text as one table. */
public final class TextInput {
    private static final long SMALLEST_SPLIT = 64 * 1024;
    static final long LARGEST_SPLIT = 32 * 1024 * 1024;

    /** Enough for the cores of the machine that scans, however few the workers. */
    private static final int FEWEST_SPLITS = 8;

    private TextInput() {}

    /**
     * Reads the files once, to check them and to find the types of the columns in demand. If the
     * user has given those types, the checks are left to the job.
     */
    public static InputTable inspect(
            List<DataFile> files, TextOptions options, Demand demand, int workers)
            throws IOException {
        long bytes = bytes(files);
        long wanted = Math.max(FEWEST_SPLITS, (bytes + LARGEST_SPLIT - 1) / LARGEST_SPLIT);
        long splits = (wanted + workers - 1) / workers * workers;
        return cut(files, options, demand, Math.max(SMALLEST_SPLIT, bytes / splits + 1));
    }

    static InputTable cut(List<DataFile> files, TextOptions options, Demand demand, long splitSize)
            throws IOException {
        TextParts parts = TextParts.of(files, options, demand);
        TableForm layout = parts.layout();
        Survey survey = survey(layout, options, demand);
        if (survey.knowsEveryType() && bytes(files) > UnreadText.SAMPLE_BYTES) {
            Optional<InputTable> unread = UnreadText.of(parts, survey, splitSize);
            if (unread.isPresent()) {
                return unread.get();
            }
        }
        List<TextScan> scans =
                parts.files().parallelStream()
                        .map(file -> TextScan.of(file, layout.dialect(), survey, splitSize))
                        .toList();
        Remarks remarks = new Remarks(layout, scans, options);
        List<String> notes = new ArrayList<>(List.of(remarks.form()));
        List<Reading> readings = settle(remarks, survey, notes);
        for (int index = 0; index < readings.size(); index++) {
            Reading reading = readings.get(index);
            String name = reading.column().name();
            if (reading.paddedUnevenly() && demand.keys().test(index, name)) {
                new TwoSpellings(scans, survey, index, reading.spelling())
                        .find()
                        .ifPresent(
                                both ->
                                        notes.add(
                                                DeclaredTypes.onTwoSpellings(
                                                        options.input(), name, both)));
            }
        }
        notes.addAll(remarks.onHeader());
        notes.addAll(remarks.onTotals());
        List<Spelling> spellings = readings.stream().map(Reading::spelling).toList();
        List<TableSplit> splits = new ArrayList<>();
        scans.forEach(scan -> splits.addAll(scan.splits(spellings)));
        return new InputTable(
                options.input(),
                readings.stream().map(Reading::column).toList(),
                splits,
                scans.stream().mapToLong(TextScan::rows).sum(),
                notes);
    }

    /** The columns of a file, as its first rows show them. */
    static List<TableColumn> sketch(DataFile file, TextOptions options, Demand demand)
            throws IOException {
        TextParts parts = TextParts.of(List.of(file), options, demand);
        TableForm layout = parts.layout();
        Survey whole = survey(layout, options, demand);
        Survey survey = whole.of(whole.needed(), UnreadText.SAMPLE_ROWS);
        TextScan scan =
                TextScan.of(parts.files().get(0), layout.dialect(), survey, file.length() + 1);
        return settle(new Remarks(layout, List.of(scan), options), survey, new ArrayList<>())
                .stream()
                .map(Reading::column)
                .toList();
    }

    private static long bytes(List<DataFile> files) {
        return files.stream().mapToLong(DataFile::length).sum();
    }

    private static Survey survey(TableForm layout, TextOptions options, Demand demand) {
        List<String> names = layout.names();
        return new Survey(
                options,
                names,
                demand.needed(names),
                DeclaredTypes.parse(options.types(), names),
                layout.onlyNumbers() && options.delimiter().isEmpty(),
                Survey.ALL_ROWS);
    }

    /** Gives each column its type and spelling, from what the scans have found. */
    static List<Reading> settle(Remarks found, Survey survey, List<String> notes) {
        List<Chunk> chunks =
                found.scans().stream().flatMap(scan -> scan.chunks().stream()).toList();
        List<Reading> readings = new ArrayList<>();
        for (int index = 0; index < survey.names().size(); index++) {
            ColumnProfile profile = survey.newProfile(index);
            boolean needed = survey.needed().get(index);
            for (Chunk chunk : needed ? chunks : List.<Chunk>of()) {
                profile.merge(chunk.profile(index));
            }
            Reading reading = profile.read(survey.names().get(index), found.layout(), notes::add);
            TableColumn column = reading.column();
            if (survey.declared().containsKey(index)) {
                reading = new Reading(column.declaredAs(column.type()), reading.spelling());
            } else if (needed && column.type().equals(ColumnType.STRING)) {
                found.oddValue(index).ifPresent(notes::add);
            }
            readings.add(reading);
        }
        return readings;
    }
}
