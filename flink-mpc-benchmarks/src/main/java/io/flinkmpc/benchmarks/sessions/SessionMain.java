package io.flinkmpc.benchmarks.sessions;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * A measured process: reads a {@link Request} from a folder, and writes a response for each query.
 */
public final class SessionMain {
    static final ScheduledExecutorService TIMER = Executors.newSingleThreadScheduledExecutor();

    private SessionMain() {}

    /** Takes the path of the folder. */
    public static void main(String[] arguments) {
        try {
            run(Path.of(arguments[0]));
            exit(0);
        } catch (Throwable failure) {
            failure.printStackTrace();
            exit(1);
        }
    }

    /** The file of the request. */
    public static Path request(Path folder) {
        return folder.resolve("request");
    }

    /** The file of the response to a query. It is whole if it exists. */
    public static Path response(Path folder, int query) {
        return folder.resolve("response-" + query);
    }

    /** All queries run on this thread, because Flink's planner keeps state in thread locals. */
    private static void run(Path folder) throws Exception {
        Request request = read(request(folder), Request.class);
        Session session = start(request);
        session.register(request.trivialTable());
        List<StoredTable> registered = List.of();
        for (int index = 0; index < request.queries().size(); index++) {
            Request.Query query = request.queries().get(index);
            for (StoredTable table : registered) {
                session.drop(table);
            }
            registered = query.tables();
            for (StoredTable table : registered) {
                session.register(table);
            }
            if (index == 0) {
                session.warmUp(request.trivialSql());
            } else {
                // No query pays for the garbage of the one before.
                System.gc();
            }
            time(session, query, request.countRecords(), response(folder, index));
        }
    }

    private static void time(Session session, Request.Query query, boolean countRecords, Path file)
            throws Exception {
        // Of the query and its cap, the first to end answers.
        AtomicBoolean ended = new AtomicBoolean();
        Future<?> cap =
                TIMER.schedule(
                        () -> {
                            if (!ended.getAndSet(true)) {
                                stop(session, query, file);
                            }
                        },
                        query.capMillis(),
                        TimeUnit.MILLISECONDS);
        long start = System.nanoTime();
        List<Object[]> rows = session.query(query.sql());
        long millis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
        if (ended.getAndSet(true)) {
            cap.get();
        }
        cap.cancel(false);
        Answer answer = Answer.of(rows, query.quotientColumns());
        TaskLoad load = countRecords ? session.taskLoad() : null;
        write(file, new Response(millis, answer, session.leftToFlink(), load));
        System.err.println(query.name() + " took " + millis + " ms");
    }

    /** Ends the process, since a cancelled query could go on taking time from the next one. */
    private static void stop(Session session, Request.Query query, Path file) {
        try {
            write(file, new Response(query.capMillis(), null, session.leftToFlink(), null));
            exit(0);
        } catch (IOException failure) {
            failure.printStackTrace();
            exit(1);
        }
    }

    /** No engine is charged for shutting down, but a profiler saves its recording that way. */
    static void exit(int status) {
        if (System.getenv("ENGINE_JAVA_OPTS") == null) {
            Runtime.getRuntime().halt(status);
        }
        System.exit(status);
    }

    private static Session start(Request request) throws Exception {
        return switch (request.kind()) {
            case MPC -> new MpcSession(request);
            case FLINK -> new FlinkSession(request);
            case SPARK -> new SparkSession(request.settings());
            case DUCKDB -> new DuckDbSession(request.settings());
        };
    }

    /** Writes a request or a response. */
    public static void write(Path file, Record message) throws IOException {
        Path unfinished = file.resolveSibling(file.getFileName() + ".part");
        try (ObjectOutputStream out = new ObjectOutputStream(Files.newOutputStream(unfinished))) {
            out.writeObject(message);
        }
        Files.move(unfinished, file, StandardCopyOption.ATOMIC_MOVE);
    }

    /** Reads what {@link #write} wrote. */
    public static <T extends Record> T read(Path file, Class<T> type) throws IOException {
        try (ObjectInputStream in = new ObjectInputStream(Files.newInputStream(file))) {
            return type.cast(in.readObject());
        } catch (ClassNotFoundException e) {
            throw new IOException(file + " holds no " + type.getSimpleName(), e);
        }
    }
}
