// Package scaletest holds osn's tests and benchmarks on large trees, long chains
// and full pages. It has no code of its own.
package scaletest
