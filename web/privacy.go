package web

// mountPrivacy adds the pages that show who sees what.
func (p *Pages) mountPrivacy(get, post func(path string, h handler)) {
	get(viewAsPath, p.members(p.showViewAs))
	post(viewAsPath, p.members(p.startViewingAs))
	post(stopViewing, p.stopViewingAs)
}
