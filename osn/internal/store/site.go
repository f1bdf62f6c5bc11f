package store

// SiteValue reads one of the site's named values, if it is set.
func (tx *Tx) SiteValue(name string, value *string) {
	tx.query([]any{value}, func() {}, `SELECT value FROM site WHERE name = $1`, name)
}

// SaveSiteValue stores one of the site's named values.
func (tx *Tx) SaveSiteValue(name, value string) {
	tx.exec(`INSERT INTO site (name, value) VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = $2`, name, value)
}
