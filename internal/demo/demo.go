// Package demo fills an empty site with the people of the LAMP paper, with its
// five examples as posts, with the scenario of the Bouncer paper, with the WebdamLog
// paper's album, with an app from which a link is concealed, and with a little of everything else.
package demo

import (
	"context"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// Password is that of everyone in the demo.
const Password = "lamplight"

// Person is a member of the demo.
type Person struct {
	Handle, Name string
	// Role says why one might sign in as them.
	Role     string
	birthday string
}

// Cast is everyone in the demo.
var Cast = []Person{
	{"walt", "Walt", "posted a graduation photo for colleagues, family and university; the admin", "14 March"},
	{"javier", "Javier", "Walt's colleague; shared the photo, and wrote on Walt's wall", "2 July"},
	{"mina", "Mina", "a friend of both; Walt trusts her less, so she sees neither photo nor copy", "30 October"},
	{"bob", "Bob", "Javier's friend and a stranger to Walt; sees the copy", "9 January"},
	{"dima", "Dima", "Walt's family", "21 May"},
	{"mike", "Mike", "Walt's family", "5 September"},
	{"lina", "Lina", "Walt's colleague; sees what Javier wrote on Walt's wall", "17 December"},
	{"alice", "Alice", "Bob trusts her highly; under Places, sees what Bob and Eve let her, and has rules of her own", "26 April"},
	{"aliah", "Aliah", "Bob trusts her little", "11 August"},
	{"eve", "Eve", "shows Alice the exact spot in Italy and the town in Switzerland, until 13:00", "3 February"},
	{"sue", "Sue", "keeps an album of Alice and Bob under Collections, of which each friend sees a part", "8 June"},
}

const (
	friends    = osn.FriendsGroup
	colleagues = "colleagues"
	family     = "family"
	university = "university"
)

// Fill makes the demo's content. It is meant for [osn.Service.Demo].
func Fill(ctx context.Context, site *osn.Service) error {
	s := &script{ctx: ctx, site: site, actors: map[string]actor{}}
	for i, person := range Cast {
		s.join(person, i == 0)
		s.sitFor(person.Handle, portrait(i))
	}
	profiles(s)
	relationships(s)
	bouncer(s)
	suesAlbum(s)
	alicesWeek(s)
	waltsWeek(s)
	bobsWall(s)
	aTreeUnderACopy(s)
	everydayPosts(s)
	graduation(s)
	waltsKeepsakes(s)
	moodTracker(s)
	looseEnds(s)
	return s.err
}

// profiles gives Walt fields that different friends see.
func profiles(s *script) {
	s.describe("walt", osn.About, "Freshly graduated. Makes jam, loses hats.", audience(labels.Unclassified, friends))
	s.describe("walt", osn.Region, "Lombardy", audience(labels.Low, friends))
	s.describe("walt", osn.Relationship, "Engaged, and nobody at work knows", audience(labels.VeryHigh, friends))
	s.describe("javier", osn.About, "Walks, cameras, choirs.", audience(labels.Unclassified, friends))
	s.describe("mina", osn.Education, "Doctoral student", audience(labels.Low, friends))
}

// looseEnds leaves Walt a request to answer and a report to judge.
func looseEnds(s *script) {
	s.ask("alice", "walt", nil)
	advert := s.post("aliah", osn.Post{Text: "Cheap watches! Ask me how!", Audience: audience(labels.Unclassified, friends)})
	s.report("bob", advert, "This looks like an advertisement.")
}

// relationships are those of the paper's Figure 1 and its Examples 2 and 4.
func relationships(s *script) {
	s.groups("walt", colleagues, family, university)
	s.befriend("walt", "javier", clearance(labels.High, labels.TypesOf(labels.Photo, labels.Text, labels.Video), colleagues, university))
	s.befriend("walt", "mina", clearance(labels.VeryLow, labels.TypesOf(labels.Text), university))
	s.befriend("walt", "lina", clearance(labels.High, labels.AllTypes, friends, colleagues))
	s.befriend("walt", "dima", clearance(labels.VeryHigh, labels.AllTypes, friends, family))
	s.befriend("walt", "mike", clearance(labels.Medium, labels.AllTypes, friends, family))
	s.openWall("walt", audience(labels.VeryLow, friends, colleagues))

	s.befriend("javier", "mina", clearance(labels.VeryHigh, labels.AllTypes, friends))
	for _, pair := range [][2]string{{"javier", "bob"}, {"javier", "alice"}, {"javier", "lina"}, {"dima", "mike"}, {"mina", "alice"}} {
		s.befriend(pair[0], pair[1], nil)
	}

	s.groups("bob", colleagues)
	s.befriend("bob", "alice", clearance(labels.High, labels.AllTypes, friends, colleagues))
	s.befriend("bob", "aliah", clearance(labels.Low, labels.AllTypes, friends))
}

// bobsWall shows the Write Higher Property: both posts come out HIGH, one for
// much trust and one for little.
func bobsWall(s *script) {
	s.writeOnWall("alice", "bob", "Good luck with the interview on Thursday. I have told nobody.")
	s.writeOnWall("aliah", "bob", "Remember that karaoke night? I still have the recording.")
}

// aTreeUnderACopy is Example 1: a copy with a like and a comment, and a tag on the comment.
func aTreeUnderACopy(s *script) {
	original := s.post("alice", osn.Post{
		Text:     "The choir sings in the old tram depot on Saturday at seven. Bring a cushion, and pass it on!",
		Audience: audience(labels.VeryLow, friends), Shareable: true,
	})
	shared := s.share("javier", original, "I heard them last year. Go.", audience(labels.VeryLow, friends))
	s.like("mina", shared)
	answer := s.comment("alice", shared, "Thank you! We still need one more tenor.", nil)
	s.tag("alice", answer, "bob")
}

func everydayPosts(s *script) {
	walk := s.post("lina", osn.Post{
		Text: "The same lake, before breakfast and after supper.", Audience: audience(labels.Low, friends), Shareable: true,
		Media: []uuid.UUID{
			s.upload("lina", lake(0x9fc6e8, 0xfde7c8, 0xfff6d6, 0x8aa9b8, 0x4f7a62), "A lake between hills at sunrise"),
			s.upload("lina", lake(0x3b3470, 0xf29e6d, 0xffd9a0, 0x5d4470, 0x2a2342), "The same lake at sunset"),
		},
	})
	s.like("walt", walk)
	s.tag("lina", walk, "walt")
	s.post("mina", osn.Post{Text: "Handed in the last chapter. Sleeping until Tuesday.", Audience: audience(labels.Low, friends)})
	quince := s.post("walt", osn.Post{
		Text:     "Grandmother's quince tree gave eleven kilos this year. Who wants jam?",
		Audience: audience(labels.Medium, family),
	})
	s.comment("dima", quince, "Two jars, please.", nil)
	s.comment("mike", quince, "I will bring the big pot.", nil)
	s.post("walt", osn.Post{
		Text: "Hello, everyone. Each post, comment and like here has its own audience. " +
			"Sign in as someone else, and see how this page changes.",
		Audience: audience(labels.Unclassified, friends),
	})
}

// graduation is Examples 2 to 5.
func graduation(s *script) {
	photo := s.post("walt", osn.Post{
		Text:     "Graduation day. The hat would not stay on.",
		Media:    []uuid.UUID{s.upload("walt", graduationDay(), "Three graduates' hats in the air above green hills")},
		Audience: audience(labels.Low, colleagues, family, university), Shareable: true,
	})
	s.locate("walt", photo, osn.Place{Country: "Italy", City: "Varese", Venue: "Aula Magna"}, audience(labels.Medium, family))
	s.like("javier", photo)
	s.like("dima", photo)
	cheer := s.comment("lina", photo, "Congratulations! Cake in the office on Monday?", nil)
	s.comment("walt", cheer, "Only if someone else bakes it.", nil)
	s.comment("dima", photo, "Mum cried through the whole speech.", new(audience(labels.Medium, friends)))

	shared := s.share("javier", photo, "Our Walt did it!", audience(labels.Low, friends))
	s.comment("bob", shared, "We have never met, but well done, Walt.", nil)

	s.writeOnWall("javier", "walt", "My video of your graduation ceremony, shaky hands included.")
}

func audience(level labels.Level, groups ...string) osn.Audience {
	return osn.Audience{Level: level, Groups: groups}
}

func clearance(level labels.Level, types labels.Types, groups ...string) *osn.Clearance {
	return &osn.Clearance{Level: level, Types: types, Groups: groups}
}
