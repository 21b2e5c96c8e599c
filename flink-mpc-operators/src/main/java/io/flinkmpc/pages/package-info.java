/**
 * Tuples in binary, column by column. Pages are untyped: a value is a 64-bit word, NULL or a byte
 * string, and whoever writes them gives equal values equal encodings.
 */
package io.flinkmpc.pages;
