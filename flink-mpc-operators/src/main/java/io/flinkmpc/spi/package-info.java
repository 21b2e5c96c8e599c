/**
 * How the other modules of this project move typed values into and out of a join without an object
 * for each value. Nothing here is a stable interface.
 */
package io.flinkmpc.spi;
