/** JMH benchmarks of the loops that every tuple passes through. */
package io.flinkmpc.benchmarks.micro;
