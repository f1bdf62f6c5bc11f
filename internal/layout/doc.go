// Package layout has no code. Its tests hold the project to its architecture:
// which folders exist, which may import which, and how tables are keyed.
package layout
