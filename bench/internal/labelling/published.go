package labelling

// The paper's results, as far as its text states them. Nothing is read off its
// plots, so these are single marks and bands, not curves.
const (
	// PublishedSetup is what the paper ran on.
	PublishedSetup = "2.9 GHz Intel Core i7 laptop, Mac OS X 10.8; labeler in Java 1.7, policy checker in C; process time"

	// PublishedBitVectors is the time to label a million queries of at most
	// PublishedMaxAtoms atoms with bit vectors. The paper took slightly longer.
	PublishedBitVectors = 2.0
	PublishedMaxAtoms   = 3

	// PublishedRatioLow and PublishedRatioHigh bound the time with bit vectors
	// over that with LabelGen: three to four times as fast, at every size.
	PublishedRatioLow  = 1.0 / 4
	PublishedRatioHigh = 1.0 / 3

	// PublishedSimpleLow and PublishedSimpleHigh bound the time for a million
	// checks of simple policies, as principals grow from 1,000 to 1,000,000. The
	// text does not say which policies count as simple.
	PublishedSimpleLow  = 0.04
	PublishedSimpleHigh = 0.15

	// PublishedComplex is about the time for a million checks, with a million
	// principals, of the most complex policies: up to 5 partitions of up to 50 views.
	PublishedComplex = 0.57
)
