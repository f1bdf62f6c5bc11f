package web

// mountNotifications adds the page of notifications.
func (p *Pages) mountNotifications(_, _ func(path string, h handler)) {}
