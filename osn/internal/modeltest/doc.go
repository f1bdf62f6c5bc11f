// Package modeltest checks package osn against a second statement of the access
// model, on seeded random histories. It holds nothing but tests.
//
// The model, in the files named model_*, is slow and obvious, and imports nothing
// of the product. A history plays each random move on both, expects the same
// outcome, and now and then compares every way of reading for every viewer.
// Histories of a second kind are all about locations and their precision rules, and
// those of a third about collections.
//
// To play more histories than the usual few, or to replay one:
//
//	go test ./osn/internal/modeltest -histories 200
//	go test ./osn/internal/modeltest -histories 200 -run 'Histories/seed_137$'
package modeltest
