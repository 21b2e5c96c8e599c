/**
 * Binds a rule to typed inputs: checks it, states it as an untyped problem for the engine, and
 * moves values from records to pages and from pages to records.
 */
package io.flinkmpc.binding;
