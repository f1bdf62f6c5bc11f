package web

// mountSocial adds profiles, search, and what can be done to a post.
func (p *Pages) mountSocial(_, _ func(path string, h handler)) {}
