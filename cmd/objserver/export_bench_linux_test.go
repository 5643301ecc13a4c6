package main

import (
	"flag"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"objserver/internal/store/storetest"
)

var exportObjects = flag.Int("export-objects", 1_000_000, "how many objects BenchmarkExport exports")

const maxExportMiB = 200

// BenchmarkExport has the built binary export a large tree, each time in a new process. The peak counts
// the embedded store's mapped pages too.
func BenchmarkExport(b *testing.B) {
	storetest.Bench(b, func(b *testing.B, backend storetest.Backend) {
		p := start(b, storeFlag(backend), chosen)
		p.addPeople(*exportObjects)
		p.stop()
		for _, query := range []string{"format=jsonl", "format=json", "format=csv", "format=geojson", "format=xlsx", "sort=-age"} {
			b.Run(query, func(b *testing.B) {
				p := start(b, storeFlag(backend))
				for b.Loop() {
					if lines := p.countLines("/people/@export?" + query); lines < *exportObjects && query != "format=xlsx" {
						b.Fatalf("got only %d lines", lines)
					}
				}
				b.ReportMetric(float64(*exportObjects*b.N)/b.Elapsed().Seconds(), "objects/s")
				peak := p.peakMiB()
				if b.ReportMetric(peak, "peak-RSS-MiB"); peak >= maxExportMiB {
					b.Errorf("the server's memory peaked at %.0f MiB, want under %d", peak, maxExportMiB)
				}
				p.stop()
			})
		}
	})
}

// addPeople fills containers of 10,000. Names are scattered, so that their order is not the one in the store.
func (p *process) addPeople(count int) {
	const step = 10_000
	for first := 0; first < count; first += step {
		var people []string
		for i := first; i < min(first+step, count); i++ {
			people = append(people, fmt.Sprintf(`{"_name": "p%08x", "name": "Person %d", "age": %d, "address": {"city": "City %d"}, "tags": ["a", "b"]}`,
				uint32(i)*2654435761, i, i%90, i%1000))
		}
		container := fmt.Sprint("/people/", first)
		p.expect(201, password, "PUT", container+"?parents=true", "{}")
		p.expect(201, password, "POST", container, "["+strings.Join(people, ",")+"]")
	}
}

type lineCounter struct{ lines int }

func (c *lineCounter) Write(part []byte) (int, error) {
	c.lines += strings.Count(string(part), "\n")
	return len(part), nil
}

func (p *process) countLines(target string) int {
	answer, err := http.Get(p.signedURL() + target)
	if err != nil {
		p.t.Fatal(err)
	}
	defer answer.Body.Close()
	var counter lineCounter
	if _, err := io.Copy(&counter, answer.Body); err != nil || answer.StatusCode != http.StatusOK {
		p.t.Fatalf("GET %s: %s, %v", target, answer.Status, err)
	}
	return counter.lines
}
