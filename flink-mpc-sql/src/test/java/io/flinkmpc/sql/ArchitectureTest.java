package io.flinkmpc.sql;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Arrays;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses MAIN =
            new ClassFileImporter()
                    .withImportOption(new ImportOption.DoNotIncludeTests())
                    .importPackages("io.flinkmpc.sql");

    /** Each package may use those after it. */
    private static final String[] LAYERS =
            Stream.of(
                            "planner",
                            "planner.dialect",
                            "planner.sharing",
                            "planner.aggregates",
                            "planner.blocks",
                            "planner.levels",
                            "planner.subqueries",
                            "planner.keys",
                            "planner.nodes",
                            "planner.trees",
                            "bridge",
                            "csv",
                            "totals",
                            "keys",
                            "rows")
                    .map(name -> "io.flinkmpc.sql." + name)
                    .toArray(String[]::new);

    private static final String[] API = {"io.flinkmpc.sql", "io.flinkmpc.sql.dropin"};

    @Test
    void importsRunOneWay() {
        classes()
                .that()
                .resideOutsideOfPackages(API)
                .should()
                .resideInAnyPackage(LAYERS)
                .check(MAIN);
        for (int layer = 0; layer < LAYERS.length; layer++) {
            noClasses()
                    .that()
                    .resideInAPackage(LAYERS[layer])
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(
                            Stream.concat(Stream.of(API), Arrays.stream(LAYERS, 0, layer))
                                    .toArray(String[]::new))
                    .check(MAIN);
        }
    }

    /** A distribution hides Flink's planner from the job and from the user's program. */
    @Test
    void onlyOurPlannerNeedsFlinks() {
        noClasses()
                .that()
                .resideOutsideOfPackage("io.flinkmpc.sql.planner..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "io.flinkmpc.sql.planner..",
                        "org.apache.calcite..",
                        "org.apache.flink.table.planner..")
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
                .resideOutsideOfPackage("io.flinkmpc.sql")
                .should()
                .beAnnotatedWith(Internal.class)
                .check(MAIN);
    }
}
