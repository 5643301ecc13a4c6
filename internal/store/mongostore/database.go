package mongostore

import (
	"cmp"

	"go.mongodb.org/mongo-driver/v2/x/mongo/driver/connstring"
)

// DatabaseOf returns the name of the database that [Open] would use, or none if the URI is malformed.
func DatabaseOf(uri string) string {
	parsed, err := connstring.ParseAndValidate(uri)
	if err != nil {
		return ""
	}
	return cmp.Or(parsed.Database, defaultDatabase)
}
