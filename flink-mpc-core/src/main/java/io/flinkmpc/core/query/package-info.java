/** Rules such as {@code Q(a, count(*)) :- R(a, b), S(b, _)}: their values, parser and errors. */
package io.flinkmpc.core.query;
