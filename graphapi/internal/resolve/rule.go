package resolve

import (
	"context"
	"slices"
	"strings"

	"github.com/google/uuid"
	graphql "github.com/graph-gophers/graphql-go"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/osn"
)

// The queries of precision rules, and of the apps that they can name.

// app resolves the type App.
type app struct {
	ID   graphql.ID
	Name string
}

// rule resolves the type PrecisionRule.
type rule struct {
	ID                   graphql.ID
	Owner, User          *user
	Through              []*user
	Group                *string
	App                  *app
	Precision            precision.Level
	Named, Delegable     bool
	Days                 *[]string
	From, Until          *string
	TimeZone             string
	Country, City, Venue *string
}

// delegableRule resolves the type DelegableRule.
type delegableRule struct {
	ID               graphql.ID
	Owner, GivenBy   *user
	Precision        precision.Level
	Named, Delegable bool
}

func (*query) Apps(ctx context.Context) ([]app, error) { return loaded[[]app](ctx, 0) }

func (*query) DefaultPrecision(ctx context.Context) (precision.Level, error) {
	rules, err := loaded[osn.PrecisionRules](ctx, 0)
	return rules.Default, err
}

func (*query) PrecisionRules(ctx context.Context) ([]*rule, error) { return loaded[[]*rule](ctx, 0) }

func (*query) DerivedRules(ctx context.Context, _ pageArgs) (*connection[rule], error) {
	return loaded[*connection[rule]](ctx, 0)
}

func (*query) DelegableRules(ctx context.Context, _ pageArgs) (*connection[delegableRule], error) {
	return loaded[*connection[delegableRule]](ctx, 0)
}

func (l loader) apps(ctx context.Context) ([]app, error) {
	connections, err := l.snapshot.Connections(ctx)
	apps := make([]app, len(connections))
	for i, c := range connections {
		apps[i] = app{idOf(c.App.ID), c.App.Name}
	}
	return apps, err
}

// madeRules loads the viewer's own rules, and then those that they passed on.
func (l loader) madeRules(ctx context.Context, p *place) ([]*rule, error) {
	me, err := l.snapshot.Me(ctx)
	if err != nil {
		return nil, err
	}
	made, err := l.snapshot.PrecisionRules(ctx)
	if err != nil {
		return nil, err
	}
	own := make([]osn.Delegation, len(made.Own))
	for i, r := range made.Own {
		own[i] = osn.Delegation{Rule: r, Owner: &me}
	}
	return l.rules(ctx, p, slices.Concat(own, made.PassedOn))
}

func (l loader) rules(ctx context.Context, p *place, items []osn.Delegation) ([]*rule, error) {
	owners, err := held(ctx, p.find("owner", nil), l.users, items, func(d osn.Delegation) *osn.Member { return d.Owner })
	if err != nil {
		return nil, err
	}
	licensees, err := held(ctx, p.find("user", nil), l.users, items, func(d osn.Delegation) *osn.Member { return d.Licensee })
	if err != nil {
		return nil, err
	}
	var links []*osn.Member
	for _, d := range items {
		links = append(links, d.Through...)
	}
	chains, err := held(ctx, p.find("through", nil), l.users, links, func(m *osn.Member) *osn.Member { return m })
	if err != nil {
		return nil, err
	}
	all := make([]*rule, len(items))
	for i, d := range items {
		all[i] = ruleOf(d.Rule)
		all[i].Owner, all[i].User = owners[i], licensees[i]
		all[i].Through, chains = chains[:len(d.Through)], chains[len(d.Through):]
	}
	return all, nil
}

func ruleOf(r osn.Rule) *rule {
	shown := &rule{
		ID: idOf(r.ID), Group: nonEmpty(r.Group), Precision: r.Precision, Named: r.Named, Delegable: r.Delegable,
		From: nonEmpty(r.From), Until: nonEmpty(r.Until), TimeZone: r.TimeZone,
		Country: nonEmpty(r.Country), City: nonEmpty(r.City), Venue: nonEmpty(r.Venue),
	}
	if r.App != uuid.Nil {
		shown.App = &app{idOf(r.App), r.AppName}
	}
	for _, day := range r.Days {
		shown.Days = new(append(valueOf(shown.Days), strings.ToUpper(day.String())))
	}
	return shown
}

func (l loader) delegableRules(ctx context.Context, p *place, items []osn.PassableRule) ([]*delegableRule, error) {
	owners, err := held(ctx, p.find("owner", nil), l.users, items, func(r osn.PassableRule) *osn.Member { return &r.Owner })
	if err != nil {
		return nil, err
	}
	givers, err := held(ctx, p.find("givenBy", nil), l.users, items, func(r osn.PassableRule) *osn.Member { return &r.From })
	if err != nil {
		return nil, err
	}
	all := make([]*delegableRule, len(items))
	for i, r := range items {
		all[i] = &delegableRule{idOf(r.ID), owners[i], givers[i], r.Precision, r.Named, r.Further}
	}
	return all, nil
}
