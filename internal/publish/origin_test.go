package publish_test

import (
	"net/http"
	"strings"

	"objserver/internal/apitest"
	"objserver/internal/publish"
)

func (s site) otherOrigins() {
	s.Make("/target")
	cookie := s.Cookie(s.Login("admin", apitest.Password).Is(200).Text("token"))
	const form = "--b\r\nContent-Disposition: form-data; name=f; filename=a.txt\r\n\r\ntext\r\n--b--\r\n"
	const multipart = "multipart/form-data; boundary=b"
	s.Unchanged(func() {
		for _, browser := range []*apitest.Client{cookie, s.Client} {
			for _, page := range []*apitest.Client{
				browser.With("Origin", "https://other.example"),
				browser.With("Origin", "null"),
				browser.With("Sec-Fetch-Site", "cross-site"),
				browser.With("Sec-Fetch-Site", "same-site"),
			} {
				page.Post("/target", `{}`).Fails(403, "forbidden", "origin")
				page.With("Content-Type", multipart).Post("/target", form).Fails(403, "forbidden", "origin")
				page.Put("/target/a.txt/@file", "text").Fails(403, "forbidden", "origin")
			}
		}
		page := cookie.With("Origin", "https://other.example").With("Content-Type", "application/json")
		for _, route := range publish.Routes() {
			if view := strings.NewReplacer("{", "", "}", "").Replace(route.View); route.Method != http.MethodGet {
				page.Do(route.Method, "/"+view, `{}`).Fails(403, "forbidden", "origin")
			}
		}
	})
	cookie.With("Sec-Fetch-Site", "cross-site").Get("/target").Is(200)
	cookie.With("Sec-Fetch-Site", "same-origin").With("Content-Type", multipart).Post("/target", form).Is(201)
	cookie.With("Origin", "https://site.example").With("X-Forwarded-Host", "site.example").Post("/target", `{}`).Is(201)
}
