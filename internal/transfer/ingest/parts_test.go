package ingest_test

import (
	"fmt"
	"net/url"
	"slices"
	"testing"

	"objserver/internal/transfer/ingest"
)

func TestPartsKeepSubtreesTogetherOrFollowTheirContainer(t *testing.T) {
	file, err := ingest.Read([]byte("_id,_pid\nb1,b\na,\na1,a\nb,\nb2,b\nb3,b\nb31,b3\nc,\nd,"), ingest.Options{})
	must(t, err)
	var got []string
	for _, part := range file.Split(ingest.Size{Rows: 3, Bytes: 1000}) {
		excerpt, err := file.Excerpt(part)
		must(t, err)
		under := ""
		if part.Under != nil {
			under = file.NameOf(part.Under)
		}
		got = append(got, fmt.Sprint(under, excerpt.Numbers))
	}
	if want := []string{"[3 4]", "[5]", "b[2 6]", "b[7 8]", "[9 10]"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestPartsAreReadAsTheWholeFileIs(t *testing.T) {
	file, err := ingest.Read([]byte("Title\nzip;pay;born;n\n8001;1.234;03/04/2024;1\n\n00750;0,5;13/04/2024;\"2\""), ingest.Options{})
	must(t, err)
	parts, params := file.Split(ingest.Size{Rows: 1, Bytes: 1000}), url.Values{}
	file.Settle(params, parts)
	if want := "dates=dmy&decimal=comma&encoding=utf-8&format=csv&header=1&separator=%3B&text=%22zip%22"; params.Encode() != want {
		t.Errorf("got %s, want %s", params.Encode(), want)
	}
	last, err := file.Excerpt(parts[1])
	must(t, err)
	if want := "\uFEFFzip;pay;born;n\n00750;0,5;13/04/2024;\"2\"\n"; string(last.Data) != want || last.Original(2) != 5 {
		t.Errorf("got %q, whose row 2 is row %d", last.Data, last.Original(2))
	}
}
