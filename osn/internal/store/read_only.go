package store

import "strings"

// BeginsReadOnly reports whether a transaction that has sent nothing yet came from [DB.Read].
func (tx *Tx) BeginsReadOnly() bool { return strings.HasSuffix(tx.begin, "READ ONLY") }
