package io.flinkmpc.benchmarks.sessions;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/** A measured process: reads a {@link Request} from one file and writes a response to another. */
public final class SessionMain {
    private SessionMain() {}

    /** Takes the paths of the request and the response. */
    public static void main(String[] arguments) {
        try {
            run(read(Path.of(arguments[0]), Request.class), Path.of(arguments[1]));
        } catch (Throwable failure) {
            failure.printStackTrace();
            exit(1);
        }
    }

    /** Both queries run on this thread, because Flink's planner keeps state in thread locals. */
    private static void run(Request request, Path responseFile) throws Exception {
        Session session = start(request);
        for (StoredTable table : request.tables()) {
            session.register(table);
        }
        session.query(request.trivialSql());

        Future<?> cap =
                Executors.newSingleThreadScheduledExecutor()
                        .schedule(
                                () ->
                                        finish(
                                                responseFile,
                                                new Response(request.capMillis(), null, null)),
                                request.capMillis(),
                                TimeUnit.MILLISECONDS);
        long start = System.nanoTime();
        List<Object[]> rows = session.query(request.sql());
        long millis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
        cap.cancel(false);
        TaskLoad load = request.countRecords() ? session.taskLoad() : null;
        finish(responseFile, new Response(millis, Answer.of(rows), load));
    }

    /** Of the query and its cap, the first to get here ends the process. */
    private static synchronized void finish(Path file, Response response) {
        try {
            write(file, response);
            exit(0);
        } catch (IOException failure) {
            failure.printStackTrace();
            exit(1);
        }
    }

    /** No engine is charged for shutting down, but a profiler saves its recording that way. */
    private static void exit(int status) {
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
        try (ObjectOutputStream out = new ObjectOutputStream(Files.newOutputStream(file))) {
            out.writeObject(message);
        }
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
