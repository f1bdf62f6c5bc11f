// Package faulttest holds no code. Its tests fail each statement of each use
// case in turn, and make changes at each gap in a read.
//
// LAMPLIGHT_TEST_LONG=1 runs their long form. LAMPLIGHT_TEST_PROTECTIONS=1 also
// builds the product without each protection, to see the tests fail.
package faulttest
