package export

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
)

// access is what can act for the member, and what they have asked of the admins. It holds no secret.
type access struct {
	Connected  []connection `json:"connectedApps"`
	Registered []app        `json:"registeredApps"`
	Tokens     []dated      `json:"personalTokens"`
	SignIns    []dated      `json:"signIns"`
	Reports    []report     `json:"openReports"`
}

type connection struct {
	Name    string     `json:"name"`
	Since   time.Time  `json:"since"`
	Scopes  []string   `json:"scopes"`
	Sides   [][]string `json:"sides"`
	Used    []string   `json:"usedScopes"`
	Ceiling string     `json:"ceiling"`
	Floor   string     `json:"floor"`
	Groups  []string   `json:"groups"`
	// Concealed names the links that it may not learn.
	Concealed []string `json:"concealed"`
}

type app struct {
	ID           uuid.UUID `json:"id"`
	Name         string    `json:"name"`
	Description  string    `json:"description"`
	Operations   string    `json:"operations"`
	Optional     []string  `json:"optional"`
	RedirectURIs []string  `json:"redirectUris"`
}

type report struct {
	At     time.Time `json:"at"`
	Reason string    `json:"reason"`
}

func scopeNames(scopes []osn.Scope) []string {
	return mapped(scopes, func(s osn.Scope) string { return s.Name })
}

func (a *access) loadApps(ctx context.Context, snap *osn.Snapshot, _ osn.Member) error {
	connections, err := snap.Connections(ctx)
	if err != nil {
		return err
	}
	a.Connected = mapped(connections, func(c osn.Connection) connection {
		return connection{
			Name: c.App.Name, Since: c.Since, Scopes: scopeNames(c.Grant.Scopes), Sides: mapped(c.Grant.Sides, scopeNames),
			Used: c.Seen, Ceiling: c.Grant.Ceiling.String(), Floor: c.Grant.Floor.String(), Groups: c.Grant.Groups,
			Concealed: c.Grant.Concealed.Names(),
		}
	})
	own, err := snap.OwnApps(ctx)
	a.Registered = mapped(own, func(r osn.App) app {
		return app{r.ID, r.Name, r.Description, r.Operations, r.Optional, r.RedirectURIs}
	})
	return err
}

func (a *access) loadRecords(ctx context.Context, snap *osn.Snapshot, _ osn.Member) error {
	tokens, err := snap.PersonalTokens(ctx)
	if err != nil {
		return err
	}
	signIns, err := snap.SignIns(ctx)
	if err != nil {
		return err
	}
	reports, err := snap.OwnReports(ctx)
	a.Tokens, a.SignIns = mapped(tokens, datedOf), mapped(signIns, datedOf)
	a.Reports = mapped(reports, func(r osn.OwnReport) report { return report(r) })
	return err
}
