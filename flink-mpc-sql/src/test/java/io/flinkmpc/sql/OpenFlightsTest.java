package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OpenFlightsTest extends ClusterTest {
    private static final Path DATA = Path.of("../../shared/data/openflights").toAbsolutePath();

    @Test
    void connectionsAreThoseOfTheDataSet(@TempDir Path folder) throws Exception {
        assumeTrue(Files.isDirectory(DATA), "../shared/data/openflights is absent");
        try (Database database = new Database(folder)) {
            database.add(
                    "routes",
                    "airline STRING, airline_id INT, src STRING, src_id INT,"
                            + " dst STRING, dst_id INT, shared STRING, stops INT, planes STRING",
                    DATA.resolve("routes.dat").normalize());
            database.add(
                    "airports",
                    "id INT, name STRING, city STRING, country STRING,"
                            + " iata STRING, icao STRING, latitude DOUBLE, longitude DOUBLE, altitude INT,"
                            + " hours STRING, summer STRING, area STRING, kind STRING, origin STRING",
                    DATA.resolve("airports.dat").normalize());
            MpcSql strict = MpcSql.on(database.tables()).strict(true);
            String oneStop = "SELECT * FROM routes p JOIN routes q ON p.dst_id = q.src_id";
            String twoStops =
                    """
                    SELECT country, COUNT(*) AS n FROM airports JOIN routes p ON id = p.src_id
                    JOIN routes q ON p.dst_id = q.src_id JOIN routes r ON q.dst_id = r.src_id
                    GROUP BY country
                    """;

            // The same count, in a form for which DuckDB need not list every connection.
            String twoStopsInSteps =
                    """
                    WITH hop AS (SELECT src_id, COUNT(*) AS n FROM routes GROUP BY src_id),
                    two AS (SELECT q.src_id, SUM(n) AS n FROM routes q
                            JOIN hop ON q.dst_id = hop.src_id GROUP BY q.src_id)
                    SELECT country, SUM(n) AS n FROM airports JOIN routes p ON id = p.src_id
                    JOIN two ON p.dst_id = two.src_id GROUP BY country
                    """;

            assertThat(reportOf(strict.plan(oneStop.replace("*", "p.src_id, q.dst_id"))).out())
                    .isEqualTo(11_078_626);
            database.assertSameAsDuckDb(twoStopsInSteps, strict.plan(twoStops));
        }
    }
}
