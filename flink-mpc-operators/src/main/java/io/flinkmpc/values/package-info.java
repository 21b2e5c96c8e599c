/**
 * How SQL values map onto the engine's untyped columns, where a value is NULL, a 64-bit word or a
 * string of bytes.
 *
 * <p>A value takes a word wherever it fits, and each type has one encoding for each value, so the
 * engine can compare keys without knowing their type. Where SQL calls two different values equal
 * (0.0 and -0.0; 1.5 and 1.50), {@link io.flinkmpc.values.KeyConversion} picks one of them.
 */
package io.flinkmpc.values;
