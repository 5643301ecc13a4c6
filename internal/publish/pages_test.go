package publish_test

import (
	"fmt"
	"strings"
	"testing"

	"objserver/internal/apitest"
)

const browserAccept = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"

// withView returns the definition of a container whose default view, @v, is a template.
func withView(template string) string {
	return fmt.Sprintf(`{"contains": ["*"], "defaultView": "v", "views": {"v": {"template": %q}}}`, template)
}

func TestPageViews(t *testing.T) {
	apitest.RunWith(t, apitest.Options{Demo: true}, func(_ *testing.T, s *apitest.Server) {
		for _, story := range []func(*apitest.Server){
			demoHasAPageAndAFile, pageFollowsEdits, viewsAreInherited, defaultViewIsNegotiated,
			textStaysText, templatesPageThroughChildren, badViewsAreRefused, renderingIsBounded,
		} {
			story(s)
		}
	})
}

func demoHasAPageAndAFile(s *apitest.Server) {
	s.Anonymous().Get("/europe/pro/roger/@card").Is(200).
		Contains("<h1>Roger Example</h1>", `<a href="/europe/pro/roger/manual">Manual</a> 5 January 2026`)
	s.Anonymous().Get("/staff/max/@card").Is(200).Contains(`<a href="/asia/cs/max/paper">`)
	s.Anonymous().Get("/welcome.txt").Is(200).HasHeader("Content-Type", "text/plain; charset=utf-8")
}

func pageFollowsEdits(s *apitest.Server) {
	s.Define("Hello", `{"schema": {"properties": {"greeting": {"default": "Hello"}, "subject": {"default": "world"}}},
		"views": {"message": {"template": "{{.Object.greeting}} {{.Object.subject}}!"}}}`)
	s.Put("/hello", `{"_type": "Hello"}`).Is(201)
	first := s.Get("/hello/@message").Sends(200, "Hello world!").HasHeader("Content-Type", "text/html; charset=utf-8").
		HasHeader("X-Content-Type-Options", "nosniff").HasHeader("Content-Security-Policy", "sandbox allow-forms allow-downloads allow-popups")
	s.Do("HEAD", "/hello/@message", "").Sends(200, "").HasHeader("ETag", first.ETag()).HasHeader("Content-Length", "12")
	cached := s.With("If-None-Match", first.ETag())
	cached.Get("/hello/@message").Is(304)
	s.With("If-Match", first.ETag()).Patch("/hello", `{"subject": "Zope"}`).Is(200)
	cached.Get("/hello/@message").Sends(200, "Hello Zope!")
	s.Batch("/@batch", `PATCH /hello {"subject": "batch"}`, "GET /hello/@message").Is(200).Equals("responses.1.body", `"Hello batch!"`)

	s.With("Accept", browserAccept).Get("/hello").Is(200).Has(`{"_type": "Hello"}`)
	s.Get("/hello/@other").Fails(404, "not_found", "@other")
	s.Get("/missing/@message").Fails(404, "not_found")
	s.Get("/hello/@message?color=red").Fails(400, "unknown_parameter")
	s.Post("/hello/@message", `{}`).Fails(405, "method_not_allowed").HasHeader("Allow", "GET, HEAD, OPTIONS")
}

func viewsAreInherited(s *apitest.Server) {
	s.Define("Base", `{"defaultView": "a", "views": {"a": {"template": "base a"}, "b": {"template": "base b"}}}`)
	s.Define("Middle", `{"extends": ["Base"], "views": {"b": {"template": "middle b"}}}`)
	s.Define("Leaf", `{"extends": ["Base", "Middle"]}`)
	s.Put("/leaf", `{"_type": "Leaf"}`).Is(201)
	s.Get("/leaf/@b").Sends(200, "middle b")
	old := s.With("Accept", browserAccept).Get("/leaf").Sends(200, "base a")
	s.Put("/@types/Base", `{"views": {"a": {"template": "new a"}}}`).Is(200)
	s.With("If-None-Match", old.ETag()).Get("/leaf/@a").Sends(200, "new a")
}

func defaultViewIsNegotiated(s *apitest.Server) {
	const html, json = "text/html; charset=utf-8", "application/json"
	s.Define("Shown", withView("page"))
	s.Put("/shown", `{"_type": "Shown"}`).Is(201)
	for accept, want := range map[string]string{
		"": json, "*/*": json, json: json, "image/png": json, "nonsense;;": json,
		browserAccept: html, "TEXT/HTML": html, "text/*": html, "text/html, */*": html,
		"text/html, application/json": json, "text/html, application/json;q=0.9": html,
		"text/html;q=0": json, "text/html;q=0.1, */*": json, "text/html;q=0, text/*": json,
	} {
		caller := s.With("Accept", accept)
		got := caller.Get("/shown").Is(200).HasHeader("Content-Type", want).HasHeader("Vary", "Accept")
		caller.With("If-None-Match", got.ETag()).Get("/shown").Is(304).HasHeader("Vary", "Accept")
	}
	browser := s.With("Accept", browserAccept)
	browser.With("If-None-Match", s.Get("/shown").ETag()).Get("/shown").Sends(200, "page")
	for _, target := range []string{"/shown/@json", "/shown?fields=a", "/shown?expand=items"} {
		browser.Get(target).Is(200).Has(`{"_name": "shown"}`)
	}
	browser.Get("/europe?page=2").Fails(400, "unknown_parameter")
	s.Get("/shown?page=2").Fails(400, "unknown_parameter")
}

func textStaysText(s *apitest.Server) {
	contexts := map[string]string{
		`<p>{{$t}}</p>`:                   `<p>&lt;/script&gt;&#34;&#39;&amp; {{7}}</p>`,
		`<textarea>{{$t}}</textarea>`:     `<textarea>&lt;/script&gt;&#34;&#39;&amp; {{7}}</textarea>`,
		`<p title="{{$t}}">`:              `<p title="&lt;/script&gt;&#34;&#39;&amp; {{7}}">`,
		`<p title={{$t}}>`:                `<p title=&lt;/script&gt;&#34;&#39;&amp;&#32;{{7}}>`,
		`<p {{$t}}>`:                      `<p ZgotmplZ>`,
		`<a href="{{.Object.url}}">`:      `<a href="#ZgotmplZ">`,
		`<a href="?q={{$t}}">`:            `<a href="?q=%3c%2fscript%3e%22%27%26%20%7b%7b7%7d%7d">`,
		`<p style="color: {{$t}}">`:       `<p style="color: ZgotmplZ">`,
		`<script>f({{$t}})</script>`:      `<script>f("\u003c/script\u003e\"'\u0026 {{7}}")</script>`,
		`<!-- {{$t}} -->after`:            "\nafter",
		`<b>{{printf "<i>%.2s" $t}}</b>`:  `<b>&lt;i&gt;&lt;/</b>`,
		`<u>{{html $t}}</u>`:              `<u>&lt;/script&gt;&#34;&#39;&amp; {{7}}</u>`,
		`<a href="{{link .Object}}">name`: `<a href="/%22%3E%3Cb%3E">name`,
	}
	template, want := `{{$t := .Object.text}}`, []string{}
	for source, output := range contexts {
		template, want = template+"\n"+source, append(want, output)
	}
	s.Define("Quoted", withView(template))
	s.Put(`/"><b>`, `{"_type": "Quoted", "text": "</script>\"'& {{7}}", "url": "javascript:f()"}`).Is(201)
	s.Get(`/"><b>/@v`).Is(200).Contains(want...)
}

func templatesPageThroughChildren(s *apitest.Server) {
	s.Define("Index", withView(`{{range .Parents}}{{link .}} {{end}}|{{range .Items}} {{.n}}{{end}}`+
		`{{with .Page}} | {{.Number}}/{{.Pages}} of {{.Total}} [{{.Previous}}] [{{.Next}}]{{end}}`))
	s.Put("/site/index?parents=true", `{"_type": "Index"}`).Is(201)
	empty := s.Get("/site/index/@v").Sends(200, "/ /site | | 1/0 of 0 [] []")
	s.Post("/site/index", apitest.Array(5, func(i int) string { return fmt.Sprintf(`{"_name": "n%d", "n": %d}`, i, i) })).Is(201)
	s.With("If-None-Match", empty.ETag()).Get("/site/index/@v").Sends(200, "/ /site | 0 1 2 3 4 | 1/1 of 5 [] []")
	s.Get("/site/index/@v?where.n:gt=2").Sends(200, "/ /site | 3 4 | 1/1 of 2 [] []")
	s.Get("/site/index/@v?size=2&page=3").Sends(200, "/ /site | 4 | 3/3 of 5 [?size=2&amp;page=2] []")
	s.With("Accept", browserAccept).Get("/site/index?page=2&size=2&sort=-n").
		Sends(200, "/ /site | 2 1 | 2/3 of 5 [?page=1&amp;size=2&amp;sort=-n] [?page=3&amp;size=2&amp;sort=-n]")
	s.Get("/site/index/@v?size=1001").Is(400)
	s.Get(`/site/index/@v?where={"n":{"$regex":"x"}}`).Fails(400, "invalid_query")
}

func badViewsAreRefused(s *apitest.Server) {
	for definition, pointer := range map[string]string{
		withView(`{{if}}`):                        "/views/v/template",
		withView(`<a href="{{.Object.a}}`):        "/views/v/template",
		`{"views": {"items": {"template": "x"}}}`: "/views/items",
		`{"views": {"a/b": {"template": "x"}}}`:   "/views/a~1b",
		`{"views": {"v": "x"}}`:                   "/views/v",
		`{"views": []}`:                           "/views",
		`{"defaultView": "v"}`:                    "/defaultView",
	} {
		s.Put("/@types/Bad", definition).Faults(pointer)
	}
	s.Get("/@types/Bad").Is(404)
}

// megabytes returns a template that writes so many in one step. The clock is read only
// between steps, so even on a starved machine a limit of size is met before that of time.
func megabytes(n int) string {
	return "{{printf `" + strings.Repeat("%[1]s", 10*n) + "` `" + strings.Repeat("x", 100_000) + "`}}"
}

func renderingIsBounded(s *apitest.Server) {
	s.Define("Greedy", `{"views": {
		"endless": {"template": "{{range 9000000000000}}{{end}}"},
		"huge": {"template": "`+megabytes(17)+`"},
		"long": {"template": "`+megabytes(9)+`"},
		"wrong": {"template": "begun {{date `+"`2006`"+` .Object._name}}"}}}`)
	s.Put("/greedy", `{"_type": "Greedy"}`).Is(201)
	s.Get("/greedy/@endless").Fails(503, "query_timeout", "2s")
	s.Get("/greedy/@huge").Fails(413, "limit_exceeded", "16 MiB")
	s.Get("/greedy/@long").Fails(413, "limit_exceeded", "8 MiB")
	s.Get("/greedy/@wrong").Fails(422, "invalid_data", "not a date")
}
