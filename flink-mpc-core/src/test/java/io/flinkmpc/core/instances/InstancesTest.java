package io.flinkmpc.core.instances;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.core.query.Term;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class InstancesTest {
    private static final Rule TREE =
            Rule.parse("Q(a) :- G(a, b), S(b, c, 7, k), G(c, d), U(b), V(k, _), W(a), X(c, c, b)");
    private static final Rule NESTED =
            Rule.parse("Q(x) :- R(x, a), S(x, y, b), T(x, y, c), U(y, c), U(x, x)");
    private static final Rule BINARY = Rule.parse("Q(a, b, c) :- R(a, b), S(b, c)");
    private static final Pattern RANGE = Pattern.compile("from (\\d+) to (\\d+)");

    private static Instance create(String kind, long in, long out, long seed) {
        return switch (kind) {
            case "one-sided" -> Instances.oneSided(in, out, seed);
            case "two-sided" -> Instances.twoSided(in, out, seed);
            case "line-3" -> Instances.randomLine3(in, out, seed);
            case "embedded" -> Instances.embeddedLine3(TREE, in, out, seed);
            case "r-hierarchical" -> Instances.rHierarchical(NESTED, in, out, seed);
            case "product" ->
                    Instances.rHierarchical(Rule.parse("Q(a) :- R(a), S(b), T(c)"), in, out, seed);
            case "triangle" -> Instances.triangle(in, out, seed);
            default -> Instances.zipf(TREE, in, 50, 1.1, seed);
        };
    }

    static List<String> kinds() {
        return List.of(
                "one-sided",
                "two-sided",
                "line-3",
                "embedded",
                "r-hierarchical",
                "product",
                "triangle");
    }

    /** The ends of the range of OUT that the error names, and sizes between them. */
    private static long[] feasibleOutputs(String kind, long in) {
        QueryException error =
                catchThrowableOfType(QueryException.class, () -> create(kind, in, 0, 1));
        Matcher range = RANGE.matcher(error.getMessage());
        assertThat(range.find()).isTrue();
        long least = Long.parseLong(range.group(1));
        long most = Long.parseLong(range.group(2));
        assertThatThrownBy(() -> create(kind, in, most + 1, 1)).isInstanceOf(QueryException.class);
        LongStream between =
                IntStream.range(1, 12)
                        .mapToLong(
                                step ->
                                        Math.round(
                                                least * Math.pow(1.0 * most / least, step / 12.0)));
        return LongStream.concat(LongStream.of(least, most), between).toArray();
    }

    @ParameterizedTest
    @MethodSource("kinds")
    void theStatedSizesAreThoseOfANestedLoopJoin(String kind) {
        for (long in : new long[] {7, 20, 100}) {
            for (long out : feasibleOutputs(kind, in)) {
                Instance instance = create(kind, in, out, out);
                List<List<long[]>> data = new ArrayList<>();
                for (Atom atom : instance.rule().atoms()) {
                    data.add(instance.tuples(atom.relation()));
                    assertThat(text(instance.tuples(atom.relation()))).doesNotHaveDuplicates();
                }
                assertThat(data.stream().mapToLong(List::size).sum())
                        .isEqualTo(instance.in())
                        .isLessThanOrEqualTo(in);
                assertThat(instance.out()).hasValue(count(instance.rule(), data, 0, Map.of()));
            }
        }
    }

    @ParameterizedTest
    @MethodSource("kinds")
    void meetsAnyFeasibleSizes(String kind) {
        long in = 100_001;
        for (long out : feasibleOutputs(kind, in)) {
            Instance instance = create(kind, in, out, 1);
            assertThat(instance.out().orElseThrow()).isCloseTo(out, withinPercentage(2));
            assertThat(instance.in()).isBetween(kind.equals("product") ? in / 2 : in - 10, in);
        }
    }

    @Test
    void theLargestInstancesDoNotOverflow() {
        long in = Instances.MAX_IN;
        long out = 1_000_000_000_000_000_000L;

        assertThat(Instances.oneSided(in, out, 1).out().orElseThrow())
                .isCloseTo(out, withinPercentage(1e-3));
        assertThat(Instances.rHierarchical(NESTED, in, Long.MAX_VALUE, 1).out().orElseThrow())
                .isCloseTo(Long.MAX_VALUE, withinPercentage(1e-3));
        List<long[]> tuples = new ArrayList<>();
        Instances.randomLine3(in, in, 1).generate("R2", 9_999_999, 10_000_000, tuples::add);
        assertThat(tuples).hasSize(133).allMatch(tuple -> tuple[0] >= 0 && tuple[1] >= 0);
    }

    @Test
    void bothJoinOrdersAreBadOnTheTwoSidedInstance() {
        Instance instance = Instances.twoSided(12_000, 800_000, 1);

        assertThat(instance.sizes()).containsExactly(4000, 4000, 4000);
        assertThat(instance.out()).hasValue(800_000);
        assertThat(chainSize(instance, "R1", "R2")).isEqualTo(402_000);
        assertThat(chainSize(instance, "R2", "R3")).isEqualTo(402_000);
        assertThat(Instances.twoSided(1_200_000, 80_000_000, 1).out()).hasValue(80_000_000);
        assertThat(Instances.randomLine3(1_200_000, 6_400_000, 1).out()).hasValue(6_400_000);
    }

    @ParameterizedTest
    @MethodSource("kinds")
    @ValueSource(strings = "zipf")
    void dataDependsOnTheSeedButNotOnPartsOrSerialization(String kind) throws Exception {
        Instance instance = create(kind, 600, 1000, 1);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        new ObjectOutputStream(bytes).writeObject(instance);
        Instance copy =
                (Instance)
                        new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray()))
                                .readObject();
        List<long[]> whole = new ArrayList<>();
        List<long[]> inParts = new ArrayList<>();
        List<long[]> reseeded = new ArrayList<>();
        for (String relation : instance.relations()) {
            whole.addAll(instance.tuples(relation));
            reseeded.addAll(create(kind, 600, 1000, 2).tuples(relation));
            for (int part = 0; part < 7; part++) {
                copy.generate(relation, part, 7, inParts::add);
            }
        }

        assertThat(text(inParts)).isEqualTo(text(whole)).isNotEqualTo(text(reseeded));
    }

    @Test
    void zipfKeysFollowTheirLawAndMeetAnOutputSize() {
        List<long[]> tuples = Instances.zipf(BINARY, 100_000, 1000, 1, 1).tuples("R");
        double harmonic = IntStream.rangeClosed(1, 1000).mapToDouble(v -> 1.0 / v).sum();
        for (int value : new int[] {1, 2, 5}) {
            assertThat((double) tuples.stream().filter(tuple -> tuple[1] == value).count())
                    .isCloseTo(50_000 / harmonic / value, withinPercentage(8));
        }
        for (long out : new long[] {100_000, 10_000_000, 1_000_000_000}) {
            double skew = Instances.zipfSkew(BINARY, 100_000, 50_000, out);
            assertThat(chainSize(Instances.zipf(BINARY, 100_000, 50_000, skew, 1), "R", "S"))
                    .isCloseTo(out, withinPercentage(10));
        }
    }

    @Test
    void refusesARuleOfTheWrongKind() {
        assertThatThrownBy(() -> Instances.embeddedLine3(BINARY, 600, 600, 1))
                .hasMessageContaining("tall-flat");
        assertThatThrownBy(() -> Instances.rHierarchical(TREE, 600, 600, 1))
                .hasMessageContaining("acyclic");
        assertThatThrownBy(() -> Instances.zipf(Rule.parse("Q(a) :- R(a, 'x')"), 9, 9, 1, 1))
                .hasMessageContaining("only integers");
    }

    private static long chainSize(Instance instance, String left, String right) {
        Map<Long, Long> degrees = new HashMap<>();
        instance.generate(left, 0, 1, tuple -> degrees.merge(tuple[1], 1L, Long::sum));
        return instance.tuples(right).stream()
                .mapToLong(tuple -> degrees.getOrDefault(tuple[0], 0L))
                .sum();
    }

    private static long count(Rule rule, List<List<long[]>> data, int atom, Map<Term, Long> bound) {
        if (atom == data.size()) {
            return 1;
        }
        long count = 0;
        for (long[] tuple : data.get(atom)) {
            Map<Term, Long> extended = new HashMap<>(bound);
            boolean matches = true;
            for (int column = 0; column < tuple.length; column++) {
                Term term = rule.atoms().get(atom).terms().get(column);
                Long value = tuple[column];
                if (term instanceof Term.Constant constant) {
                    matches &= constant.value().equals(value);
                } else if (term instanceof Term.Variable) {
                    matches &= extended.computeIfAbsent(term, unbound -> value).equals(value);
                }
            }
            count += matches ? count(rule, data, atom + 1, extended) : 0;
        }
        return count;
    }

    private static List<String> text(List<long[]> tuples) {
        return tuples.stream().map(Arrays::toString).toList();
    }
}
