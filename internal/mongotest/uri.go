package mongotest

import (
	"cmp"
	"strings"
)

// withDatabase points a URI at another database. It works on the text, because net/url does not
// take every list of hosts.
func withDatabase(uri, name string) string {
	address, query, _ := strings.Cut(uri, "?")
	scheme, rest, _ := strings.Cut(address, "://")
	hosts, previous, _ := strings.Cut(rest, "/")

	// Unless told otherwise the driver looks for the user in the URI's database.
	if strings.Contains(hosts, "@") && !strings.Contains(strings.ToLower(query), "authsource=") {
		query = strings.TrimPrefix(query+"&authSource="+cmp.Or(previous, "admin"), "&")
	}
	return strings.TrimSuffix(scheme+"://"+hosts+"/"+name+"?"+query, "?")
}

// patient lets a store wait for a new connection as long as it waits for an election. At start it
// gives up sooner, to tell its operator, and a machine that is busy with other tests can stall for longer.
func patient(uri string) string { return WithOption(uri, "serverSelectionTimeoutMS=15000") }

// WithOption adds an option, such as appName=shop, to a URI.
func WithOption(uri, option string) string {
	if strings.Contains(uri, "?") {
		return uri + "&" + option
	}
	return uri + "?" + option
}
