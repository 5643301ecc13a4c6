package page_test

import (
	"context"
	"errors"
	"strings"
	"sync"
	"testing"
	"testing/synctest"

	"objserver/internal/object"
	"objserver/internal/page"
)

func render(ctx context.Context, template *page.Template) (string, error) {
	o := object.D("_path", "/a", "day", "2026-03-01", "price", 9.5, "list", []any{int64(1), int64(2)}, "root", object.D("_path", "/"))
	text, err := template.Render(ctx, page.NewData(o, nil, func() (page.Listing, error) { return page.Listing{}, nil }))
	return string(text), err
}

func parse(t *testing.T, source string) *page.Template {
	t.Helper()
	template, err := page.Parse("test", source)
	if err != nil {
		t.Fatalf("%s: %v", source, err)
	}
	return template
}

func TestRendering(t *testing.T) {
	for source, want := range map[string]string{
		``:                               ``,
		`{{define "unused"}}x{{end}}`:    ``,
		`[{{.Object.missing}}]`:          `[]`,
		`{{link .Object}}`:               `/a`,
		`{{link .Object "b/c" "@card"}}`: `/a/b%2Fc/@card`,
		`{{link .Object.root "b"}}`:      `/b`,
		`{{link .Object.root "" "b"}}`:   `/b`,
		`{{link .Object.root ""}}`:       `/`,
		`{{date "2 Jan 2006" .Object.day}}[{{date "2006" .Object.missing}}]`:                           `1 Mar 2026[]`,
		`{{printf "%.2f, 100%% 2026" .Object.price}}`:                                                  `9.50, 100% 2026`,
		`{{printf "%7v" .Object.list}}`:                                                                `  [1 2]`,
		`{{range 9}}{{if eq . 1}}{{continue}}{{else if eq . 3}}{{break}}{{end}}{{.}}{{end}}`:           `02`,
		`{{define "x"}}{{.}}{{end}}<a title="{{template "x" "<"}}" onclick="f({{template "x" "a"}})">`: `<a title="&lt;" onclick="f(&#34;a&#34;)">`,
		`{{define "x"}}{{end}}{{range 2000}}{{template "x"}}{{end}}calls that return do not add up`:    `calls that return do not add up`,
	} {
		if got, err := render(t.Context(), parse(t, source)); got != want || err != nil {
			t.Errorf("%s: got %q, %v; want %q", source, got, err, want)
		}
	}
}

func TestRefusedTemplates(t *testing.T) {
	for source, want := range map[string]string{
		`{{if}}`:                       "missing value",
		`{{exec "ls"}}`:                "not defined",
		`{{_descend -5}}`:              "not defined",
		`{{template "missing"}}`:       "no such template",
		`<a href="{{.Object.a}}`:       "ends inside a tag",
		strings.Repeat("x", 256<<10+1): "256 KiB",
		strings.Repeat("{{range .}}", 40) + strings.Repeat("{{end}}", 40):  "8 ranges",
		strings.Repeat("{{if .}}", 1001) + strings.Repeat("{{end}}", 1001): "1000 levels",
	} {
		if _, err := page.Parse("test", source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50s: got %v, want %q", source, err, want)
		}
	}
}

// In a bubble the clock stands still, so that on a starved machine the limit of time does not come first.
func TestRenderingIsBounded(t *testing.T) { synctest.Test(t, renderingIsBounded) }

func renderingIsBounded(t *testing.T) {
	const big = `{{$s := printf "%999d" 1}}{{range 7}}{{$s = print $s $s}}{{end}}`
	doubling := func(step string) string { return `{{$s := "<\\ x"}}{{range 64}}{{$s = ` + step + `}}{{end}}` }
	for source, want := range map[string]string{
		big + `{{range 100}}{{$s}}{{end}}`:                      "8 MiB",
		big + `{{range 1000}}{{$t := print $s 1}}{{end}}`:       "16 MiB",
		doubling(`print $s $s`):                                 "16 MiB",
		doubling(`println $s $s`):                               "16 MiB",
		doubling(`printf "%[1]s%[1]s" $s`):                      "16 MiB",
		`{{printf "%1000000d" 1}}`:                              "at most 999",
		`{{printf "%*d" 1000000 1}}`:                            "at most 999",
		big + `{{range 200}}{{$t := html $s}}{{end}}`:           "16 MiB",
		`{{define "a"}}{{template "a"}}{{end}}{{template "a"}}`: "1,000 levels",
		`{{define "a"}}` + strings.Repeat("{{if 1}}", 500) + `{{template "a"}}` + strings.Repeat("{{end}}", 501) + `{{template "a"}}`: "1,000 levels",
	} {
		if _, err := render(t.Context(), parse(t, source)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.120s: got %v, want %q", source, err, want)
		}
	}
}

func TestRenderingEndsWithItsRequest(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := render(ctx, parse(t, `{{range 9000000000000}}{{end}}`)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}

func TestEachRenderingHasItsOwnBudget(t *testing.T) { synctest.Test(t, eachRenderingHasItsOwnBudget) }

func eachRenderingHasItsOwnBudget(t *testing.T) {
	template := parse(t, `{{$s := printf "%999d" 1}}{{range 11}}{{$s = print $s $s}}{{end}}{{len $s}}`)
	var running sync.WaitGroup
	for range 3 {
		running.Go(func() {
			for range 6 {
				if got, err := render(t.Context(), template); got != "2045952" || err != nil {
					t.Errorf("got %q, %v", got, err)
				}
			}
		})
	}
	running.Wait()
}
