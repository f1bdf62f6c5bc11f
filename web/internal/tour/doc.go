// Package tour holds the tests that go across all the pages. It has no code of its own.
//
// With LAMPLIGHT_TEST_SCREENSHOTS naming a folder, they leave a picture of each page there.
package tour
