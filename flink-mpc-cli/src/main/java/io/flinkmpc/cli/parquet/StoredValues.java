package io.flinkmpc.cli.parquet;

import io.flinkmpc.cli.input.Infinities;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.UUID;
import org.apache.parquet.io.ParquetDecodingException;
import org.apache.parquet.io.api.Binary;

/** The values that Parquet packs into bytes or ticks. */
final class StoredValues {
    private static final long JULIAN_EPOCH = 2_440_588;
    private static final long SECONDS_A_DAY = 86_400;
    private static final long NANOS_A_MICRO = 1_000;
    private static final long NANOS_A_SECOND = 1_000_000_000;
    private static final long NANOS_A_DAY = SECONDS_A_DAY * NANOS_A_SECOND;
    private static final int INT96_BYTES = 12;

    private StoredValues() {}

    /** A length of time, whose text is that of ISO 8601. */
    record Interval(long months, long days, long millis) {
        /** The month by which PostgreSQL and DuckDB order intervals. */
        static final int DAYS_A_MONTH = 30;

        static Interval of(Binary value) {
            ByteBuffer bytes = littleEndian(value);
            return new Interval(
                    Integer.toUnsignedLong(bytes.getInt()),
                    Integer.toUnsignedLong(bytes.getInt()),
                    Integer.toUnsignedLong(bytes.getInt()));
        }

        BigDecimal seconds() {
            return BigDecimal.valueOf((months * DAYS_A_MONTH + days) * SECONDS_A_DAY)
                    .add(BigDecimal.valueOf(millis, 3));
        }

        @Override
        public String toString() {
            String seconds = BigDecimal.valueOf(millis, 3).stripTrailingZeros().toPlainString();
            return "P" + months + "M" + days + "DT" + seconds + "S";
        }
    }

    /** The days since 1970. Writers differ by one in what they store for minus infinity. */
    static int epochDay(int stored) {
        return Math.max(stored, Infinities.epochDay(-1));
    }

    static LocalDateTime timestamp(long ticks, long nanosATick) {
        int infinite = Infinities.signOfTicks(ticks);
        if (infinite != 0) {
            return Infinities.timestamp(infinite);
        }
        long ticksASecond = NANOS_A_SECOND / nanosATick;
        return LocalDateTime.ofEpochSecond(
                Math.floorDiv(ticks, ticksASecond),
                (int) (Math.floorMod(ticks, ticksASecond) * nanosATick),
                ZoneOffset.UTC);
    }

    /** A time from 00:00:00 to 24:00:00, both included. */
    static long nanoOfDay(long ticks, long nanosATick) {
        if (ticks < 0 || ticks > NANOS_A_DAY / nanosATick) {
            throw new ParquetDecodingException("a TIME lies outside the day");
        }
        return ticks * nanosATick;
    }

    /** Nanoseconds of the day, and then the Julian day. */
    static LocalDateTime int96(Binary value) {
        ByteBuffer bytes = littleEndian(value);
        long nanoOfDay = bytes.getLong();
        int julianDay = bytes.getInt();
        long day = julianDay - JULIAN_EPOCH;
        if (julianDay >= 0) {
            return LocalDate.ofEpochDay(day).atStartOfDay().plusNanos(nanoOfDay);
        }
        // Spark's microseconds since Julian day 0 overflow in the far future. This overflows back.
        long micros = day * (NANOS_A_DAY / NANOS_A_MICRO) + nanoOfDay / NANOS_A_MICRO;
        return timestamp(micros, NANOS_A_MICRO).plusNanos(nanoOfDay % NANOS_A_MICRO);
    }

    static Binary toInt96(LocalDateTime moment) {
        ByteBuffer bytes = ByteBuffer.allocate(INT96_BYTES).order(ByteOrder.LITTLE_ENDIAN);
        bytes.putLong(moment.toLocalTime().toNanoOfDay());
        bytes.putInt(Math.toIntExact(moment.toLocalDate().toEpochDay() + JULIAN_EPOCH));
        return Binary.fromConstantByteArray(bytes.array());
    }

    /** IEEE half precision: a sign, 5 bits of exponent and 10 of fraction. */
    static float float16(Binary value) {
        short bits = littleEndian(value).getShort();
        int exponent = (bits >> 10) & 0x1F;
        int fraction = bits & 0x3FF;
        float size =
                switch (exponent) {
                    case 0 -> Math.scalb((float) fraction, -24);
                    case 0x1F -> fraction == 0 ? Float.POSITIVE_INFINITY : Float.NaN;
                    default -> Math.scalb((float) (0x400 | fraction), exponent - 25);
                };
        return bits < 0 ? -size : size;
    }

    static String uuid(Binary value) {
        ByteBuffer bytes = ByteBuffer.wrap(value.getBytes());
        return new UUID(bytes.getLong(0), bytes.getLong(Long.BYTES)).toString();
    }

    private static ByteBuffer littleEndian(Binary value) {
        return ByteBuffer.wrap(value.getBytes()).order(ByteOrder.LITTLE_ENDIAN);
    }
}
