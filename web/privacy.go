package web

// mountPrivacy adds the pages that show who sees what.
func (p *Pages) mountPrivacy(_, _ func(path string, h handler)) {}
