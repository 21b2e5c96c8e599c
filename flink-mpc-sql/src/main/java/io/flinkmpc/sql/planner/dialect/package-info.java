/**
 * Reads SQL as people type it for other engines, with Flink's own lexer, parser and validator.
 *
 * <p>The lexer's tokens are adjusted before the parser sees them, and its syntax tree before the
 * validator does. The text is never edited, so every error points at what the user wrote. Like its
 * parent, this package is loaded beside Flink's planner.
 */
package io.flinkmpc.sql.planner.dialect;
