package io.flinkmpc.cli.generate;

import io.flinkmpc.cli.query.Query;
import io.flinkmpc.core.instances.Instance;
import io.flinkmpc.core.instances.Instances;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.core.query.Rule;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.concurrent.Callable;
import javax.annotation.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code flink-mpc generate}: writes an instance, and prints the command that runs it. */
@Command(
        name = "generate",
        description = "Writes a hard instance or Zipf data: a CSV file a relation, and the rule.",
        sortOptions = false,
        footer = {
            "%nKinds (sections of Hu and Yi):",
            "  two-sided       line-3 on which every join order is bad (4.1)",
            "  one-sided       line-3 on which one join order is bad (4.1)",
            "  random-line3    the line-3 lower bound (4.3), or its embedding in RULE (5.2)",
            "  r-hierarchical  the hardest input of an r-hierarchical RULE (3.2)",
            "  triangle        the triangle lower bound (7)",
            "  zipf            skewed join keys for any RULE",
            "%nExamples:",
            "  flink-mpc generate two-sided --in 1.2M --out 80M -o hard",
            "  flink-mpc generate zipf 'Q(a,b,c) :- R(a,b), S(b,c)' --skew 0.8 -o skewed"
        })
public final class GenerateCommand implements Callable<Integer> {
    private static final long DEFAULT_OUT_OVER_IN = 8;
    private static final double DEFAULT_SKEW = 0.7;

    @Spec private CommandSpec spec;

    @Parameters(index = "0", paramLabel = "KIND", description = "One of the kinds below.")
    private String kindName = "";

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "RULE",
            description = "A rule or @file, for the kinds that take one.")
    @Nullable
    private String ruleText;

    @Option(
            names = {"-o", "--output"},
            required = true,
            paramLabel = "DIR",
            description = "The local folder to write to.")
    private String folder = "";

    @Option(
            names = "--in",
            paramLabel = "N",
            converter = Count.class,
            description = "Input tuples over all atoms, such as 1.2M (the default).")
    private long in = 1_200_000;

    @Option(
            names = "--out",
            paramLabel = "N",
            converter = Count.class,
            description = "Rows of the join (default: 8 times IN). For zipf, it sets the skew.")
    @Nullable
    private Long out;

    @Option(names = "--skew", paramLabel = "S", description = "zipf: the exponent (default: 0.7).")
    @Nullable
    private Double skew;

    @Option(
            names = "--domain",
            paramLabel = "N",
            converter = Count.class,
            description = "zipf: the values of a column (default: the rows of a relation).")
    @Nullable
    private Long domain;

    @Option(names = "--seed", paramLabel = "N", description = "Fixes the data (default: 1).")
    private long seed = 1;

    @Option(names = "--overwrite", description = "Replace files of the same names.")
    private boolean overwrite;

    @Override
    public Integer call() throws IOException {
        if (folder.isEmpty() || folder.contains("://")) {
            throw new QueryException("generate writes to a local folder, not to '" + folder + "'");
        }
        Instance instance = instance(Kind.parse(kindName));
        InstanceFolder files = new InstanceFolder(instance, Path.of(folder));
        try {
            files.write(overwrite);
        } catch (IOException e) {
            throw new IOException("Cannot write to " + folder + ": " + e, e);
        }
        describe(instance, files);
        return 0;
    }

    private Instance instance(Kind kind) {
        if (ruleText != null && kind.defaultRule().isEmpty()) {
            throw new QueryException("The kind " + kind + " has a fixed rule, so it takes none");
        }
        if (kind != Kind.ZIPF && (skew != null || domain != null)) {
            throw new QueryException("--skew and --domain apply only to the kind zipf");
        }
        long rows = out == null ? DEFAULT_OUT_OVER_IN * in : out;
        return switch (kind) {
            case TWO_SIDED -> Instances.twoSided(in, rows, seed);
            case ONE_SIDED -> Instances.oneSided(in, rows, seed);
            case RANDOM_LINE3 -> Instances.embeddedLine3(rule(kind), in, rows, seed);
            case R_HIERARCHICAL -> Instances.rHierarchical(rule(kind), in, rows, seed);
            case TRIANGLE -> Instances.triangle(in, rows, seed);
            case ZIPF -> zipf(rule(kind));
        };
    }

    private Instance zipf(Rule rule) {
        if (out != null && skew != null) {
            throw new QueryException("Give --out or --skew, not both: each sets the other");
        }
        long values =
                domain == null ? Math.min(Integer.MAX_VALUE, in / rule.atoms().size()) : domain;
        double exponent = skew == null ? DEFAULT_SKEW : skew;
        if (out != null) {
            exponent = Instances.zipfSkew(rule, in, values, out);
            spec.commandLine().getErr().printf(Locale.ROOT, "Chose a skew of %.5f%n", exponent);
        }
        return Instances.zipf(rule, in, values, exponent, seed);
    }

    private Rule rule(Kind kind) {
        String text = ruleText == null ? kind.defaultRule().orElseThrow() : ruleText;
        Rule rule = Rule.parse(Query.of(text).text());
        if (!rule.isNaturalJoin()) {
            throw new QueryException(
                    "Instances are made for joins of atoms alone: leave out the comparisons and groups");
        }
        return rule;
    }

    private void describe(Instance instance, InstanceFolder files) {
        PrintWriter messages = spec.commandLine().getErr();
        messages.println(instance.rule());
        messages.printf(Locale.ROOT, "IN = %,d", instance.in());
        instance.out().ifPresent(rows -> messages.printf(Locale.ROOT, ", OUT = %,d", rows));
        StringJoiner command = new StringJoiner(" ", "flink-mpc run ", " --discard");
        command.add(quoted("@" + files.ruleFile()));
        files.relationFiles()
                .forEach((name, file) -> command.add("-i " + quoted(name + "=" + file)));
        messages.printf(". To run it:%n  %s%n", command);
        messages.flush();
    }

    private static String quoted(String argument) {
        return argument.matches("[\\w@=./:+-]+")
                ? argument
                : "'" + argument.replace("'", "'\\''") + "'";
    }
}
