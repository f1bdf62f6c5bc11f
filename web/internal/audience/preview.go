package audience

import (
	"cmp"
	"net/url"
	"strconv"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// PreviewPath is where a picker's form is sent to learn who would see what it chose.
const PreviewPath = "/audience"

// PreviewURL is [PreviewPath] with all that the picker's fields do not say.
func (p Picker) PreviewURL() string {
	query := url.Values{"subject": {strconv.Itoa(int(p.subject))}, "type": {p.kind.String()}}
	if p.name != "" {
		query.Set("name", p.name)
	}
	for key, id := range map[string]uuid.UUID{"on": p.on, "of": p.of} {
		if id != uuid.Nil {
			query.Set(key, id.String())
		}
	}
	return PreviewPath + "?" + query.Encode()
}

// ReadPreview returns the picker whose form was sent to its [Picker.PreviewURL].
func ReadPreview(query, form url.Values) (Picker, error) {
	subject, subjectErr := strconv.Atoi(query.Get("subject"))
	kind, kindErr := labels.ParseType(query.Get("type"))
	on, onErr := uuid.Parse(cmp.Or(query.Get("on"), uuid.Nil.String()))
	of, ofErr := uuid.Parse(cmp.Or(query.Get("of"), uuid.Nil.String()))
	if cmp.Or(subjectErr, kindErr, onErr, ofErr) != nil || subject < 0 || subject >= len(subjects) {
		return Picker{}, &osn.Error{Code: osn.BadInput, Message: "that address names no audience picker"}
	}
	p := ReadPicker(Subject(subject), form).Named(query.Get("name")).Typed(kind).On(on)
	p.of = of
	return p, nil
}

// Plan returns the choice as a question for [osn.Snapshot.Reach].
func (p Picker) Plan() (osn.Plan, error) {
	chosen, err := p.Chosen()
	return osn.Plan{Audience: chosen, Of: p.of, On: p.on, Type: p.kind}, err
}

// TakesFiles reports whether files in the same form would change the type of what it labels.
func (p Picker) TakesFiles() bool { return p.subject == Post && p.of == uuid.Nil }

// A sentence names inSentence people. Below it a picker lists up to inPicker.
const (
	inSentence = 8
	inPicker   = 200
)

// Readers is who would see something, in the shape in which pages say it.
type Readers struct {
	Admitted, KeptOut Roll
	Strangers, AtMost bool
}

// Roll is a list of friends, by name.
type Roll struct {
	// Listed is its start, and Count its whole length.
	Listed []osn.Member
	Count  int
}

// AllReaders lists everyone.
func AllReaders(r osn.Reach) Readers {
	return Readers{Roll{r.Admitted, len(r.Admitted)}, Roll{r.KeptOut, len(r.KeptOut)}, r.Strangers, r.AtMost}
}

// Brief lists no more than suits a picker.
func (r Readers) Brief() Readers {
	r.Admitted.Listed, r.KeptOut.Listed = r.Admitted.first(inPicker), r.KeptOut.first(inPicker)
	return r
}

// Friends counts the member's friends.
func (r Readers) Friends() int { return r.Admitted.Count + r.KeptOut.Count }

// Long reports whether the sentences leave out names.
func (r Readers) Long() bool {
	return r.KeptOut.Others() > 0 || r.Admitted.Others() > 0 && !r.Strangers
}

// Named returns those whom a sentence names.
func (r Roll) Named() []osn.Member { return r.first(inSentence) }

// Others counts those whom a sentence leaves out.
func (r Roll) Others() int { return r.Count - len(r.Named()) }

// Unlisted counts those who are not even listed.
func (r Roll) Unlisted() int { return r.Count - len(r.Listed) }

func (r Roll) first(n int) []osn.Member { return r.Listed[:min(n, len(r.Listed))] }
