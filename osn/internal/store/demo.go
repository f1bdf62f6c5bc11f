package store

// AsDemo returns the DB as the demo uses it. The secrets that it stores for the
// demo's accounts are found by no other, and by itself only until the site has
// a real account.
func (db DB) AsDemo() DB {
	db.demo = true
	return db
}

const anyRealAccount = `EXISTS (SELECT 1 FROM users WHERE origin = 'made')`

// honoured is a further condition on a credential or an invitation.
func (tx *Tx) honoured() string {
	if tx.demo {
		return ` AND (NOT demo OR NOT ` + anyRealAccount + `) `
	}
	return ` AND NOT demo `
}

// AnyRealAccount reports whether an account was made by neither the demo nor a load.
func (tx *Tx) AnyRealAccount(exists *bool) {
	tx.query([]any{exists}, func() {}, `SELECT `+anyRealAccount)
}

// demoLock is the key of the advisory lock under which demos start: "lampdemo" in ASCII.
const demoLock int64 = 0x6c616d7064656d6f

// Origins waits for any other demo that is starting, and reports whether there are
// accounts of the demo, and whether there are loaded ones.
func (tx *Tx) Origins(demo, loaded *bool) {
	tx.exec(`SELECT pg_advisory_xact_lock($1)`, demoLock)
	tx.query([]any{demo, loaded}, func() {}, `
		SELECT EXISTS (SELECT 1 FROM users WHERE origin = 'demo'), EXISTS (SELECT 1 FROM users WHERE origin = 'loaded')`)
}

// OpenSignUpName names the site's value that lets anyone join. The demo has its own,
// or a visitor could open the doors of the site that it later becomes.
func (tx *Tx) OpenSignUpName() string {
	if tx.demo {
		return "demo_open_sign_up"
	}
	return "open_sign_up"
}
