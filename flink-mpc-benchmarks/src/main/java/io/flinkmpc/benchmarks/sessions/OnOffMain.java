package io.flinkmpc.benchmarks.sessions;

import com.sun.management.OperatingSystemMXBean;
import io.flinkmpc.sql.MpcSql;
import io.flinkmpc.sql.MpcSqlOptions;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * A measured process that runs each query of a {@link Request} with flink-mpc installed, on and
 * off.
 */
public final class OnOffMain {
    /** The first queries also run untimed, so that neither side pays for a cold JVM. */
    private static final int WARM_UP_QUERIES = 3;

    private static final OperatingSystemMXBean SYSTEM =
            ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);

    private final FlinkSession session;

    private OnOffMain(FlinkSession session) {
        this.session = session;
    }

    /**
     * Takes the request's folder, whether tables are analyzed, and the runs of a query that loses.
     */
    public static void main(String[] arguments) {
        try {
            run(
                    Path.of(arguments[0]),
                    Boolean.parseBoolean(arguments[1]),
                    Integer.parseInt(arguments[2]));
            SessionMain.exit(0);
        } catch (Throwable failure) {
            failure.printStackTrace();
            SessionMain.exit(1);
        }
    }

    private static void run(Path folder, boolean analyzed, int runsOfALoss) throws Exception {
        Request request = SessionMain.read(SessionMain.request(folder), Request.class);
        FlinkSession session = new FlinkSession(request);
        MpcSql.install(session.tables());
        OnOffMain main = new OnOffMain(session);
        session.create(request.trivialTable());
        List<Request.Query> queries = request.queries();
        main.compare(
                new Request.Query(
                        "", List.of(), request.trivialSql(), Set.of(), queries.get(0).capMillis()),
                1);
        List<StoredTable> registered = List.of();
        for (int index = 0; index < queries.size(); index++) {
            Request.Query query = queries.get(index);
            if (!query.tables().equals(registered)) {
                registered.forEach(session::drop);
                registered = query.tables();
                for (StoredTable table : registered) {
                    if (analyzed) {
                        session.register(table);
                    } else {
                        session.create(table);
                    }
                }
            }
            for (int early = 0;
                    index == 0 && early < Math.min(WARM_UP_QUERIES, queries.size());
                    early++) {
                if (!isInsert(query.sql())) {
                    main.compare(queries.get(early), 1);
                }
            }
            Comparison comparison = main.compare(query, runsOfALoss);
            SessionMain.write(SessionMain.response(folder, index), comparison);
            System.err.println(comparison);
        }
    }

    private Comparison compare(Request.Query query, int runsOfALoss) throws Exception {
        List<Comparison.Side> on = new ArrayList<>();
        List<Comparison.Side> off = new ArrayList<>();
        Comparison.Rows rows = Comparison.Rows.SAME;
        do {
            Answer ours =
                    measure(query, true, on)
                            .orElseThrow(
                                    () -> new TimeoutException(query.name() + " passed the cap"));
            Optional<Answer> flinks = measure(query, false, off);
            if (flinks.isEmpty() || !ours.matches(flinks.get())) {
                rows = flinks.isEmpty() ? Comparison.Rows.CAPPED : Comparison.Rows.DIFFERENT;
            }
        } while (on.size() < runsOfALoss && on.get(0).cpuMillis() > off.get(0).cpuMillis());
        return new Comparison(
                query.name(),
                Comparison.Side.median(on),
                Comparison.Side.median(off),
                on.size(),
                rows);
    }

    /** Adds a run to some others. The answer is empty if the job was cancelled at the cap. */
    private Optional<Answer> measure(
            Request.Query query, boolean enabled, List<Comparison.Side> runs) throws Exception {
        session.tables().getConfig().set(MpcSqlOptions.ENABLED, enabled);
        // No query pays for the garbage of the one before.
        System.gc();
        long cpu = SYSTEM.getProcessCpuTime();
        long start = System.nanoTime();
        AtomicBoolean capped = new AtomicBoolean();
        Future<?> cap =
                SessionMain.TIMER.schedule(
                        () -> {
                            capped.set(true);
                            session.lastJob().cancel().join();
                        },
                        query.capMillis(),
                        TimeUnit.MILLISECONDS);
        Optional<Answer> answer;
        try {
            String sql = query.sql();
            answer =
                    Optional.of(
                            Answer.of(
                                    isInsert(sql)
                                            ? session.insertIntoBlackhole(sql)
                                            : session.query(sql),
                                    Set.of()));
        } catch (ExecutionException | RuntimeException e) {
            if (!capped.get()) {
                throw e;
            }
            answer = Optional.empty();
        }
        cap.cancel(false);
        long jobMillis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
        long cpuMillis = TimeUnit.NANOSECONDS.toMillis(SYSTEM.getProcessCpuTime() - cpu);
        runs.add(Comparison.Side.of(cpuMillis, jobMillis, session.lastGraph()));
        return answer.filter(unused -> !capped.get());
    }

    private static boolean isInsert(String sql) {
        return sql.startsWith(Request.INTO_BLACKHOLE);
    }
}
