package graphapi_test

import (
	"fmt"
	"net/http"
	"testing"
)

const passOn = `mutation { id: addPrecisionRule(rule: {%s}, derivedFrom: %q) }`

func TestRulesReadBackAsTheyWereGiven(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := s.join("ines"), s.join("omar")
	ines.befriend(omar)
	ines.ask(`{ defaultPrecision precisionRules { id } apps { id } }`).is(`{"defaultPrecision":"VENUE","precisionRules":[],"apps":[]}`)

	app := ines.app().asking().App()
	ines.ask(`{ apps { id name } }`).is(`{"apps":[{"id":%q,"name":"Test app"}]}`, app)
	ines.ask(`mutation { setDefaultPrecision(precision: COUNTRY) }`).ok()
	first := ines.askWith(`mutation($rule: PrecisionRuleInput!) { id: addPrecisionRule(rule: $rule) }`, fmt.Sprintf(`{"rule": {
		"user": %q, "precision": "EXACT", "named": false, "delegable": true, "days": ["SUNDAY", "FRIDAY", "SUNDAY"],
		"from": "22:00", "until": "02:00", "timeZone": "Asia/Kathmandu", "country": "Nepal", "city": "Pātan", "venue": "Café"}}`, omar.id)).ok().text("id")
	ines.allow(`group: "FRIENDS", precision: NONE, named: null, timeZone: null, days: null, user: null`)
	ines.allow(`app: %q, precision: CITY, days: MONDAY, from: "18:00"`, app)

	const anywhere = `"timeZone":"UTC", "country":null, "city":null, "venue":null`
	ines.ask(`{ defaultPrecision precisionRules { owner { name } through { id } user { name } group app { name }
		precision named delegable days from until timeZone country city venue } }`).is(`{"defaultPrecision":"COUNTRY", "precisionRules":[
		{"owner":{"name":"Ines"}, "through":[], "user":{"name":"Omar"}, "group":null, "app":null, "precision":"EXACT", "named":false, "delegable":true,
			"days":["FRIDAY","SUNDAY"], "from":"22:00", "until":"02:00", "timeZone":"Asia/Kathmandu", "country":"Nepal", "city":"Pātan", "venue":"Café"},
		{"owner":{"name":"Ines"}, "through":[], "user":null, "group":"friends", "app":null, "precision":"NONE", "named":true, "delegable":false,
			"days":null, "from":null, "until":null, %[1]s},
		{"owner":{"name":"Ines"}, "through":[], "user":null, "group":null, "app":{"name":"Test app"}, "precision":"CITY", "named":true, "delegable":false,
			"days":["MONDAY"], "from":"18:00", "until":"00:00", %[1]s}]}`, anywhere)

	ines.ask(`mutation { deletePrecisionRule(id: %q) }`, first).ok()
	same(t, "what is left", ines.ask(`{ precisionRules { precision } }`).text("precisionRules.precision"), "NONE CITY")
	ines.ask(`mutation { deletePrecisionRule(id: %q) }`, first).fails(http.StatusOK, "NOT_FOUND", "")
}

func TestARuleIsPassedOnAndRevoked(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar, teo, rita := s.join("ines"), s.join("omar"), s.join("teo"), s.join("rita")
	ines.befriend(omar, teo, rita)
	teo.befriend(omar, rita)
	ines.visit(cafeAtTen)
	ines.visit(barAtFive)
	ines.ask(`mutation { setDefaultPrecision(precision: NONE) }`).ok()
	source := ines.allow(`user: %q, precision: VENUE, delegable: true, %s`, omar.id, workingHours)

	const delegable = `{ delegableRules { totalCount nodes { id owner { name } givenBy { name } precision named delegable } } }`
	const offered = `{"delegableRules":{"totalCount":1,"nodes":[
		{"id":%q, "owner":{"name":"Ines"}, "givenBy":{"name":%q}, "precision":%q, "named":true, "delegable":true}]}}`
	omar.ask(delegable).is(offered, source, "Ines", "VENUE")
	omar.ask(passOn, fmt.Sprintf(`user: %q, precision: EXACT`, teo.id), source).fails(http.StatusOK, "BAD_INPUT", "finer than its source")
	teo.ask(passOn, fmt.Sprintf(`user: %q, precision: CITY`, rita.id), source).fails(http.StatusOK, "NOT_FOUND", "")
	teo.sees("")

	toTeo := omar.ask(passOn, fmt.Sprintf(`user: %q, precision: CITY, delegable: true`, teo.id), source).ok().text("id")
	teo.ask(delegable).is(offered, toTeo, "Omar", "CITY")
	toRita := teo.ask(passOn, fmt.Sprintf(`user: %q, precision: COUNTRY`, rita.id), toTeo).ok().text("id")
	teo.sees("", "Portugal Évora")
	rita.sees("", "Portugal")

	// Those who pass a rule on learn neither its conditions nor its chain.
	teo.ask(`{ precisionRules { id owner { name } user { name } through { name } days } derivedRules { totalCount } }`).is(`{"precisionRules":[
		{"id":%q, "owner":{"name":"Ines"}, "user":{"name":"Rita"}, "through":[], "days":null}], "derivedRules":{"totalCount":0}}`, toRita)
	ines.ask(`{ derivedRules { totalCount nodes { id user { name } through { name } } } }`).is(`{"derivedRules":{"totalCount":2, "nodes":[
		{"id":%q, "user":{"name":"Rita"}, "through":[{"name":"Omar"},{"name":"Teo"}]},
		{"id":%q, "user":{"name":"Teo"}, "through":[{"name":"Omar"}]}]}}`, toRita, toTeo)

	ines.ask(`mutation { deletePrecisionRule(id: %q) }`, toTeo).ok()
	teo.sees("")
	rita.sees("")
	omar.sees("", "Portugal Évora Café Arcada")
}

func TestABadRuleIsRefusedAndNothingIsStored(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar, stranger := s.join("ines"), s.join("omar"), s.join("teo")
	ines.befriend(omar)
	const (
		friends = `group: "friends", precision: CITY, `
		zeroID  = "00000000-0000-0000-0000-000000000000"
	)
	for _, c := range []struct{ rule, code, message string }{
		{friends + `timeZone: "Mars/Olympus"`, "BAD_INPUT", "time zone"},
		{friends + `timeZone: "Local"`, "BAD_INPUT", "time zone"},
		{friends + `timeZone: ""`, "BAD_INPUT", `"timeZone" is empty`},
		{friends + `from: "25:00", until: "17:00"`, "BAD_INPUT", "25:00"},
		{friends + `from: "09:00", until: "5pm"`, "BAD_INPUT", "5pm"},
		{friends + `from: "09:00", until: "09:00"`, "BAD_INPUT", "starts and ends"},
		{friends + `from: ""`, "BAD_INPUT", `"from" is empty`},
		{friends + `days: []`, "BAD_INPUT", `"days" is empty`},
		{friends + `days: [FUNDAY]`, "BAD_INPUT", "FUNDAY"},
		{friends + `city: " "`, "BAD_INPUT", `"city" is empty`},
		{friends + `venue: "a\u0000b"`, "BAD_INPUT", "NUL"},
		{`group: "friends", precision: STREET`, "BAD_INPUT", "STREET"},
		{`precision: CITY`, "BAD_INPUT", "needs a licensee"},
		{friends + `user: "` + omar.id + `"`, "BAD_INPUT", "only one licensee"},
		{friends + `user: "` + zeroID + `"`, "NOT_FOUND", ""},
		{`group: "Choir", precision: CITY`, "BAD_INPUT", "Choir"},
		{`user: "omar", precision: CITY`, "BAD_INPUT", `"user" takes an id`},
		{`user: "` + absentID + `", precision: CITY`, "NOT_FOUND", ""},
		{`app: "` + absentID + `", precision: CITY`, "NOT_FOUND", ""},
		{`user: "` + stranger.id + `", precision: CITY`, "DENIED", "friend"},
	} {
		ines.ask(`mutation { addPrecisionRule(rule: {%s}) }`, c.rule).fails(http.StatusOK, c.code, c.message)
	}
	for source, code := range map[string]string{zeroID: "NOT_FOUND", absentID: "NOT_FOUND", "": "BAD_INPUT"} {
		ines.ask(passOn, fmt.Sprintf(`user: %q, precision: CITY`, omar.id), source).fails(http.StatusOK, code, "")
	}

	post := ines.post("plum", toFriends)
	for place, message := range map[string]string{`latitude: 90.1, longitude: 0`: "latitude", `latitude: 0, longitude: -181`: "longitude"} {
		ines.ask(`mutation { addLocation(on: %q, place: {%s}, audience: %s) { id } }`, post, place, toFriends).fails(http.StatusOK, "BAD_INPUT", message)
	}
	ines.ask(`{ precisionRules { id } myObjects { totalCount } }`).is(`{"precisionRules":[],"myObjects":{"totalCount":1}}`)
}
