package publish

import (
	"cmp"
	"net/http"
	"net/netip"
	"slices"
	"strings"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/tree"
)

const cookieName = "objserver"

// actorOf reads who a request is from: its Authorization header, else its cookie.
func (p *publisher) actorOf(r *http.Request) (tree.Actor, error) {
	actor := tree.Actor{Address: p.addressOf(r)}
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	user, password, isBasic := r.BasicAuth()
	cookie, noCookie := r.Cookie(cookieName)
	switch token = strings.TrimSpace(token); {
	case isBasic:
		actor.Credentials = &access.Credentials{User: user, Password: password, Address: actor.Address}
	case strings.EqualFold(scheme, "Bearer") && token != "":
		actor.Credentials = &access.Credentials{Token: token}
	case scheme != "":
		return actor, object.Errorf(object.Unauthenticated, "unauthenticated", "the Authorization header holds neither Basic credentials nor a Bearer token")
	case noCookie == nil && cookie.Value != "":
		actor.Credentials = &access.Credentials{Token: cookie.Value, Optional: true}
	}
	return actor, nil
}

func (p *publisher) trusts(address netip.Addr) bool {
	return slices.ContainsFunc(p.TrustedProxies, func(proxies netip.Prefix) bool { return proxies.Contains(address) })
}

// parseAddress reads an address, with a port or without. What is none is the zero address.
func parseAddress(text string) netip.Addr {
	withPort, err := netip.ParseAddrPort(strings.TrimSpace(text))
	address := withPort.Addr()
	if err != nil {
		address, _ = netip.ParseAddr(strings.TrimSpace(text))
	}
	return address.Unmap().WithZone("")
}

// addressOf returns the client's address: the last one on the way that no trusted
// proxy has, since a client can write what it likes before that. An IPv6 client can
// pick any address in its network, so that stands for it.
func (p *publisher) addressOf(r *http.Request) string {
	address := parseAddress(r.RemoteAddr)
	if p.trusts(address) {
		for _, hop := range slices.Backward(strings.Split(strings.Join(r.Header.Values("X-Forwarded-For"), ","), ",")) {
			if !p.trusts(address) || !parseAddress(hop).IsValid() {
				break
			}
			address = parseAddress(hop)
		}
	}
	if address.Is6() {
		return netip.PrefixFrom(address, 64).Masked().String()
	}
	return address.String()
}

// forwarded returns a header that a trusted proxy has set, or nothing.
func (p *publisher) forwarded(r *http.Request, header string) string {
	if !p.trusts(parseAddress(r.RemoteAddr)) {
		return ""
	}
	first, _, _ := strings.Cut(r.Header.Get(header), ",")
	return strings.TrimSpace(first)
}

// cookie returns the header that gives a browser a token for so many seconds, or takes it away.
func (c *call) cookie(token string, seconds int) string {
	return (&http.Cookie{
		Name: cookieName, Value: token, Path: cmp.Or(c.base.prefix, "/"), MaxAge: seconds, HttpOnly: true, SameSite: http.SameSiteLaxMode,
		Secure: c.http.TLS != nil || c.forwarded(c.http, "X-Forwarded-Proto") == "https",
	}).String()
}
