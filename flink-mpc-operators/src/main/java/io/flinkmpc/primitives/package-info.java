/**
 * The building blocks with linear load of Hu and Yi, section 2, as steps over relations with named
 * columns.
 */
package io.flinkmpc.primitives;
