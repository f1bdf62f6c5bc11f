package web

// mountAccounts adds joining, a member's account, reports and moderation.
func (p *Pages) mountAccounts(_, _ func(path string, h handler)) {}
