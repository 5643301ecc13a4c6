package publish_test

import (
	"fmt"
	"strconv"
	"testing"

	"objserver/internal/apitest"
	"objserver/internal/store/storetest"
)

// guessUntilLimited checks that wrong passwords get a 429, and none before the tenth.
// The window slides while they are sent, so package access tests the exact count.
func guessUntilLimited(t *testing.T, refusal int, guess func(nth int) *apitest.Answer) {
	t.Helper()
	for nth := range 10 {
		guess(nth).Is(refusal)
	}
	answer := guess(10)
	for nth := 11; nth < 25 && answer.Status == refusal; nth++ {
		answer = guess(nth)
	}
	answer.Fails(429, "rate_limited", "10 a minute")
	if wait, _ := strconv.Atoi(answer.Header.Get("Retry-After")); wait < 1 || wait > 120 {
		t.Errorf("Retry-After is %d", wait)
	}
}

func (s site) failedSignIns() {
	token := s.user("gus")
	guessUntilLimited(s.t, 401, func(int) *apitest.Answer { return s.From("192.0.2.1").As("gus", "wrong").Get("/") })
	guessUntilLimited(s.t, 401, func(int) *apitest.Answer { return s.From("192.0.2.2").Login("gus", "wrong") })
	guessUntilLimited(s.t, 403, func(int) *apitest.Answer {
		return token.From("192.0.2.3").Post("/@password", `{"old": "wrong", "new": "x"}`)
	})
	// A client cannot get away by what it writes before its address, its port, or its place in an IPv6 network.
	for _, forwarded := range []string{"198.51.100.%d, 192.0.2.4, 127.0.0.2", "192.0.2.5:10%d", "2001:db8::%d"} {
		guessUntilLimited(s.t, 401, func(nth int) *apitest.Answer { return s.From(fmt.Sprintf(forwarded, nth)).Login("gus", "wrong") })
	}
	s.From("192.0.2.9").Login("gus", cheapPassword).Is(200)
	s.From("2001:db8:1::1").As("gus", cheapPassword).Get("/@me").Is(200)
	token.From("192.0.2.1").Get("/@me").Is(200)
	s.From("192.0.2.1").Get("/@me").Has(`{"user": "admin"}`)
}

func TestForwardedHeadersNeedATrustedProxy(t *testing.T) {
	t.Parallel()
	server := apitest.Start(t, storetest.New(t, "bolt"), apitest.Options{BasePath: "/api"})
	s := site{Client: server.Client, t: t, server: server}
	token := s.user("gus")
	if cookie := cookieOf(s.With("X-Forwarded-Proto", "https").Login("gus", cheapPassword).Is(200)); cookie.Secure || cookie.Path != "/api" {
		t.Errorf("the cookie is %s", cookie.Raw)
	}
	token.With("Origin", "https://other.example").With("X-Forwarded-Host", "other.example").Post("/api/@logout", "").Fails(403, "forbidden", "origin")
	guessUntilLimited(t, 401, func(nth int) *apitest.Answer { return s.From(fmt.Sprint("192.0.2.", nth)).Login("gus", "wrong") })
}
