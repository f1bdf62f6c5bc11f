package labels

// Level is how far a friend is trusted, or how sensitive an object is.
// Levels compare with < and >.
type Level uint8

// The levels, from lowest to highest. Their numbers are stored.
const (
	Unclassified Level = iota
	VeryLow
	Low
	Medium
	High
	VeryHigh
)

var levelNames = names[Level]{
	kind: "level",
	list: []string{"UNCLASSIFIED", "VERY_LOW", "LOW", "MEDIUM", "HIGH", "VERY_HIGH"},
}

// ParseLevel returns the level with a name such as "VERY_LOW" or "very-low".
func ParseLevel(name string) (Level, error) { return levelNames.parse(name) }

// String returns the level's name in the API, such as "VERY_LOW".
func (l Level) String() string { return levelNames.name(l) }

// Valid reports whether l is one of the six levels.
func (l Level) Valid() bool { return l <= VeryHigh }
