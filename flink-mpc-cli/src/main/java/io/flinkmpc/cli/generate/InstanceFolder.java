package io.flinkmpc.cli.generate;

import io.flinkmpc.core.instances.Instance;
import io.flinkmpc.core.query.QueryException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * An instance as files: a CSV file for each relation, and the rule. All are written under hidden
 * names and renamed at the end, so a failure while writing leaves earlier files as they were.
 */
final class InstanceFolder {
    private static final int ROWS_A_PART = 1 << 15;
    private static final Pattern PLAIN_NAME = Pattern.compile("[A-Za-z_][A-Za-z0-9_]{0,99}");

    private final Instance instance;
    private final Path folder;
    private final Map<String, Path> relationFiles = new LinkedHashMap<>();

    InstanceFolder(Instance instance, Path folder) {
        this.instance = instance;
        this.folder = folder;
        // A relation's name may hold a slash, or differ from another only in case.
        Set<String> taken = new HashSet<>();
        for (String relation : instance.relations()) {
            boolean usable =
                    PLAIN_NAME.matcher(relation).matches()
                            && taken.add(relation.toLowerCase(Locale.ROOT));
            String name = usable ? relation : "relation-" + (relationFiles.size() + 1);
            relationFiles.put(relation, folder.resolve(name + ".csv"));
        }
    }

    Path ruleFile() {
        return folder.resolve("query.rule");
    }

    Map<String, Path> relationFiles() {
        return Collections.unmodifiableMap(relationFiles);
    }

    void write(boolean overwrite) throws IOException {
        check(overwrite);
        Files.createDirectories(folder);
        Map<Path, Path> drafts = new LinkedHashMap<>();
        try {
            for (Map.Entry<String, Path> file : relationFiles.entrySet()) {
                try (OutputStream draft = open(file.getValue(), drafts)) {
                    writeRelation(file.getKey(), draft);
                }
            }
            try (OutputStream draft = open(ruleFile(), drafts)) {
                draft.write((instance.rule() + "\n").getBytes(StandardCharsets.UTF_8));
            }
            check(overwrite);
            for (Map.Entry<Path, Path> draft : drafts.entrySet()) {
                Files.move(draft.getValue(), draft.getKey(), StandardCopyOption.ATOMIC_MOVE);
            }
        } finally {
            for (Path draft : drafts.values()) {
                Files.deleteIfExists(draft);
            }
        }
    }

    private void check(boolean overwrite) {
        for (Path above = folder; above != null; above = above.getParent()) {
            if (Files.exists(above, LinkOption.NOFOLLOW_LINKS) && !Files.isDirectory(above)) {
                throw new QueryException(above + " is not a folder");
            }
        }
        List<Path> targets = new ArrayList<>(relationFiles.values());
        targets.add(ruleFile());
        for (Path target : targets) {
            if (Files.isDirectory(target)) {
                throw new QueryException(target + " is a folder; choose another -o");
            } else if (!overwrite && Files.exists(target, LinkOption.NOFOLLOW_LINKS)) {
                throw new QueryException(target + " exists; --overwrite replaces it");
            }
        }
    }

    private OutputStream open(Path target, Map<Path, Path> drafts) throws IOException {
        Path draft = folder.resolve("." + target.getFileName() + "." + UUID.randomUUID());
        draft.toFile().deleteOnExit();
        drafts.put(target, draft);
        return Files.newOutputStream(draft, StandardOpenOption.CREATE_NEW);
    }

    /** Formats a few parts at a time on all cores, and writes them in order. */
    private void writeRelation(String relation, OutputStream file) throws IOException {
        file.write(header(relation).getBytes(StandardCharsets.UTF_8));
        int parts = Math.toIntExact(instance.size(relation) / ROWS_A_PART + 1);
        int batch = 4 * Runtime.getRuntime().availableProcessors();
        for (int first = 0; first < parts; first += batch) {
            List<byte[]> formatted =
                    IntStream.range(first, Math.min(parts, first + batch))
                            .parallel()
                            .mapToObj(part -> format(relation, part, parts))
                            .toList();
            for (byte[] lines : formatted) {
                file.write(lines);
            }
        }
    }

    private String header(String relation) {
        List<String> names = instance.columns(relation);
        boolean plain = names.stream().allMatch(PLAIN_NAME.asMatchPredicate());
        return IntStream.range(0, names.size())
                .mapToObj(column -> plain ? names.get(column) : "c" + (column + 1))
                .collect(Collectors.joining(",", "", "\n"));
    }

    private byte[] format(String relation, int part, int parts) {
        StringBuilder lines = new StringBuilder();
        instance.generate(
                relation,
                part,
                parts,
                tuple -> {
                    for (long value : tuple) {
                        lines.append(value).append(',');
                    }
                    lines.setCharAt(lines.length() - 1, '\n');
                });
        return lines.toString().getBytes(StandardCharsets.UTF_8);
    }
}
