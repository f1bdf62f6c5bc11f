package synthetic

import (
	"bufio"
	"io"
	"math/rand/v2"
	"strconv"
)

const bufferSize = 1 << 16

// WriteEdges writes the edges as soc-pokec-relationships.txt has them: two
// numbers and a tab on each line, and no header.
func (g *Graph) WriteEdges(w io.Writer) error {
	out := bufio.NewWriterSize(w, bufferSize)
	var line []byte
	for _, e := range g.edges {
		from, to := e.ends()
		line = append(strconv.AppendInt(line[:0], int64(from), 10), '\t')
		line = append(strconv.AppendInt(line, int64(to), 10), '\n')
		if _, err := out.Write(line); err != nil {
			return err
		}
	}
	return out.Flush()
}

// textColumns is how many columns of free text follow the age in a profile.
const textColumns = 51

var (
	regions = []string{"north province, lakeside", "north province, old town", "south province, harbour", "east province, hills", "abroad"}
	phrases = []string{"walking", "chess", "reading", "čaj", "music", "cooking", "cycling", "films", "travel", "dogs", "&quot;everything&quot;", `<a href="/club">club</a>`}
)

// WriteProfiles writes a made-up profile for each user as soc-pokec-profiles.txt
// has them: unsorted, in 59 columns that each end in a tab, about 1 KB a line.
func (g *Graph) WriteProfiles(w io.Writer) error {
	random := rand.New(rand.NewPCG(g.seed, 1)) //nolint:gosec // It must be reproducible.
	out := bufio.NewWriterSize(w, bufferSize)
	var line []byte
	for _, user := range random.Perm(g.Users) {
		line = appendProfile(line[:0], user+1, random)
		if _, err := out.Write(line); err != nil {
			return err
		}
	}
	return out.Flush()
}

func appendProfile(line []byte, user int, random *rand.Rand) []byte {
	// The first numbers are the user, whether their friend list is public, how
	// complete the profile is, and the gender.
	for _, number := range [...]int{user, min(random.IntN(3), 1), random.IntN(101), random.IntN(2)} {
		line = append(strconv.AppendInt(line, int64(number), 10), '\t')
	}
	line = append(line, regions[random.IntN(len(regions))]...)
	line = append(line, "\t2012-05-25 11:20:00.0\t2009-02-11 00:00:00.0\t"...)
	age := 0 // missing
	if random.IntN(10) >= 3 {
		age = 14 + random.IntN(45)
	}
	line = append(strconv.AppendInt(line, int64(age), 10), '\t')

	for range textColumns {
		if random.IntN(5) >= 2 {
			line = append(line, "null\t"...)
			continue
		}
		for range random.IntN(7) {
			line = append(append(line, phrases[random.IntN(len(phrases))]...), ", "...)
		}
		line = append(append(line, phrases[random.IntN(len(phrases))]...), '\t')
	}
	return append(line, '\n')
}
