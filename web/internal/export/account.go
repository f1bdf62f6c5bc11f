package export

import (
	"context"
	"time"

	"github.com/lamplight/lamplight/osn"
)

// account is all that is not an object.
type account struct {
	person
	JoinedAt   time.Time                  `json:"joinedAt"`
	ExportedAt time.Time                  `json:"exportedAt"`
	Admin      bool                       `json:"admin"`
	Picture    *picture                   `json:"picture,omitempty"`
	Profile    map[osn.ProfileField]field `json:"profile"`
	Settings   settings                   `json:"settings"`
	Precision  precisionRules             `json:"locationPrecision"`
	collections
	ties
	access
	// Parts numbers the files in the folder content.
	Parts []int `json:"contentParts"`
}

type picture struct {
	file
	Audience *label `json:"audience"`
}

type field struct {
	Value    string `json:"value"`
	Audience *label `json:"audience"`
}

type settings struct {
	Groups           []string `json:"groups"`
	DefaultClearance *label   `json:"defaultClearance"`
	WallWriters      *label   `json:"wallWriters"`
	FriendList       *label   `json:"friendList"`
	AppCeiling       string   `json:"appCeiling"`
	TimeZone         string   `json:"timeZone"`
}

func (a archive) writeAccount(ctx context.Context, parts int) error {
	var record account
	viewer, err := a.read(ctx, func(ctx context.Context, snap *osn.Snapshot, me osn.Account) error {
		record = account{ExportedAt: a.began, person: personOf(me.Member), JoinedAt: me.JoinedAt, Admin: me.Admin}
		for i := range parts {
			record.Parts = append(record.Parts, i+1)
		}
		for _, load := range []func(context.Context, *osn.Snapshot, osn.Member) error{
			record.loadProfile, record.loadSettings, record.Precision.load, record.loadCollections,
			record.loadTies, record.loadApps, record.loadRecords,
		} {
			if err := load(ctx, snap, me.Member); err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil && record.Picture != nil {
		err = a.addFile(ctx, viewer, record.Picture.file)
	}
	if err == nil {
		err = addJSON(a, "account.json", record)
	}
	if err != nil {
		return err
	}
	return addPage(a, "index.html", "account", record)
}

func (r *account) loadProfile(ctx context.Context, snap *osn.Snapshot, me osn.Member) error {
	profiles, err := snap.Profiles(ctx, []osn.Member{me})
	if err != nil {
		return err
	}
	r.Profile = map[osn.ProfileField]field{}
	for name, entry := range profiles[0] {
		r.Profile[name] = field{entry.Value, audienceOf(entry.Audience)}
	}
	pictures, err := snap.Pictures(ctx, []osn.Member{me})
	if err == nil && pictures[0] != nil {
		r.Picture = &picture{fileOf(pictures[0].Media), audienceOf(pictures[0].Audience)}
	}
	return err
}

func (r *account) loadSettings(ctx context.Context, snap *osn.Snapshot, _ osn.Member) error {
	s, err := snap.Settings(ctx)
	r.Settings = settings{
		Groups: s.Groups, DefaultClearance: clearanceOf(&s.DefaultClearance), WallWriters: audienceOf(&s.WallWriters),
		FriendList: audienceOf(&s.FriendList), AppCeiling: s.AppCeiling.String(), TimeZone: s.TimeZone,
	}
	return err
}
