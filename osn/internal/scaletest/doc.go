// Package scaletest holds osn's tests on large trees, long chains
// and full pages. It has no code of its own.
package scaletest
