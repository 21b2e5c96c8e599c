/**
 * SQL functions that turn values into keys, for the equalities that Flink would decide by rounding,
 * by IEEE 754 or by spelling. Two values are equal exactly if their keys are, whoever compares
 * them. Two more functions test a value against a long list of constants.
 */
package io.flinkmpc.sql.keys;
