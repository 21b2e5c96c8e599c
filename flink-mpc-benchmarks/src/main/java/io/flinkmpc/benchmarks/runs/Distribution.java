package io.flinkmpc.benchmarks.runs;

/** The class paths that measured processes run on: profiles of {@code peers/pom.xml}. */
enum Distribution {
    FLINK_1("flink", "1.20.3"),
    FLINK_2("flink", "2.3.0"),
    SPARK("spark", "4.1.4"),
    DUCKDB("duckdb", "1.5.6.0");

    final String profile;
    final String version;

    Distribution(String profile, String version) {
        this.profile = profile;
        this.version = version;
    }
}
