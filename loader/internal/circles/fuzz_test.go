package circles

import (
	"bytes"
	"testing"
)

func FuzzSplit(f *testing.F) {
	for _, seed := range []string{"circle0\t1\t2", "\"a \"\"b\"\"\"\t 3 ", "#1 fans\t4", "# note", "a,1,2"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, line []byte) {
		if isSkipped(bytes.TrimSpace(line)) {
			return
		}
		fields, err := split(line)
		if err == nil && len(fields) != bytes.Count(line, []byte{'\t'})+1 {
			t.Errorf("%q gave %q", line, fields)
		}
	})
}
