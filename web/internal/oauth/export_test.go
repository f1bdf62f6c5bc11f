package oauth

var NewKey = newKey
