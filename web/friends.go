package web

// mountFriends adds the pages on friends, groups and blocks.
func (p *Pages) mountFriends(_, _ func(path string, h handler)) {}
