package io.flinkmpc;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noFields;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.planner.cost.Tuning;
import io.flinkmpc.rounds.PlanBuilder;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses MAIN =
            new ClassFileImporter()
                    .withImportOption(new ImportOption.DoNotIncludeTests())
                    .withImportOption(location -> !location.contains("io/flinkmpc/core/"))
                    .importPackages("io.flinkmpc");

    /** The parts of the engine, each of which may use those after it. */
    private static final List<String> ENGINE =
            List.of(
                    "io.flinkmpc.planner",
                    "io.flinkmpc.planner.optimize",
                    "io.flinkmpc.planner.lower",
                    "io.flinkmpc.planner.logical",
                    "io.flinkmpc.planner.plan",
                    "io.flinkmpc.planner.cost",
                    "io.flinkmpc.algorithms..",
                    "io.flinkmpc.primitives..",
                    "io.flinkmpc.rounds..",
                    "io.flinkmpc.local.aggregation",
                    "io.flinkmpc.local.join",
                    "io.flinkmpc.local.trie",
                    "io.flinkmpc.local.acyclic",
                    "io.flinkmpc.local.sorted",
                    "io.flinkmpc.local.grouping",
                    "io.flinkmpc.local.hash",
                    "io.flinkmpc.local",
                    "io.flinkmpc.local.conditions",
                    "io.flinkmpc.pages..");

    /** The parts that know types or Flink, each of which may use those after it and the engine. */
    private static final List<String> API =
            List.of(
                    "io.flinkmpc.report",
                    "io.flinkmpc.dataset",
                    "io.flinkmpc",
                    "io.flinkmpc.binding",
                    "io.flinkmpc.runtime",
                    "io.flinkmpc.aggregates",
                    "io.flinkmpc.values",
                    "io.flinkmpc.spi");

    @Test
    void importsRunOneWay() {
        String[] layers = Stream.concat(API.stream(), ENGINE.stream()).toArray(String[]::new);
        classes().should().resideInAnyPackage(layers).check(MAIN);
        for (int layer = 1; layer < layers.length; layer++) {
            noClasses()
                    .that()
                    .resideInAPackage(layers[layer])
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(Arrays.copyOf(layers, layer))
                    .check(MAIN);
        }
    }

    @Test
    void choosersAddNoSteps() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        "io.flinkmpc.planner.optimize",
                        "io.flinkmpc.planner.plan",
                        "io.flinkmpc.planner.cost")
                .should()
                .dependOnClassesThat(
                        belongToAnyOf(PlanBuilder.class, Joins.class, Destination.class)
                                .or(resideInAPackage("io.flinkmpc.planner.lower")))
                .check(MAIN);
    }

    @Test
    void thePlannersNumbersAreInOnePlace() {
        noFields()
                .that()
                .areDeclaredInClassesThat(
                        resideInAPackage("io.flinkmpc.planner..")
                                .and(not(belongToAnyOf(Tuning.class))))
                .and()
                .areStatic()
                .should()
                .haveRawType(double.class)
                .orShould()
                .haveRawType(int.class)
                .check(MAIN);
    }

    @Test
    void theEngineIsFreeOfFlink() {
        noClasses()
                .that()
                .resideInAnyPackage(ENGINE.toArray(String[]::new))
                .should()
                .dependOnClassesThat(
                        resideInAPackage("org.apache.flink..")
                                .and(not(resideInAPackage("org.apache.flink.annotation"))))
                .check(MAIN);
    }

    @Test
    void onlyTheAdapterNeedsTheDataSetApi() {
        noClasses()
                .that()
                .resideOutsideOfPackage("io.flinkmpc.dataset")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "org.apache.flink.api.java", "org.apache.flink.api.java.operators..")
                .check(MAIN);
    }

    @Test
    void whatIsPublicOutsideTheApiIsMarkedInternal() {
        classes()
                .that()
                .arePublic()
                .and()
                .areTopLevelClasses()
                .and()
                .resideOutsideOfPackages("io.flinkmpc", "io.flinkmpc.dataset")
                .should()
                .beAnnotatedWith(Internal.class)
                .check(MAIN);
    }
}
