package main

import (
	"testing"
	"time"
)

// BenchmarkLoadWorld times the load into an empty store, without the reading of the data file.
func BenchmarkLoadWorld(b *testing.B) {
	earth, bin := realWorld(b), build(b)
	for _, store := range stores {
		b.Run(store.name, func(b *testing.B) {
			for b.Loop() {
				b.StopTimer()
				s := bin.serve(b, store.flags(b)...)
				b.StartTimer()
				plant(b, s, earth)
				b.StopTimer()
				s.stop(b)
				b.StartTimer()
			}
			b.ReportMetric(float64(b.N*cityCount)/b.Elapsed().Seconds(), "cities/s")
		})
	}
}

// BenchmarkReadCity reads Zurich from a server that holds the world and from one that holds a
// thousand cities. It asks them by turns, so that a busy machine slows both alike.
func BenchmarkReadCity(b *testing.B) {
	const zurich = "/europe/switzerland/zurich"
	earth, bin := realWorld(b), build(b)
	for _, store := range stores {
		b.Run(store.name, func(b *testing.B) {
			world, thousand := bin.serve(b, store.flags(b)...), bin.serve(b, store.flags(b)...)
			plant(b, world, earth)
			plant(b, thousand, excerpt(newAtlas(earth.cities()).byPath[zurich].parent, 1000))

			var inWorld, inThousand time.Duration
			for b.Loop() {
				inWorld += timeRead(b, world, zurich)
				inThousand += timeRead(b, thousand, zurich)
			}
			b.ReportMetric(0, "ns/op") // the sum of the two says nothing
			b.ReportMetric(float64(inWorld)/float64(b.N), "world-ns/read")
			b.ReportMetric(float64(inThousand)/float64(b.N), "thousand-ns/read")
			b.ReportMetric(float64(inWorld)/float64(inThousand), "world/thousand")
		})
	}
}

func plant(b *testing.B, s *server, earth *place) {
	b.Helper()
	must(b, defineTypes(b.Context(), s.client))
	added, err := load(b.Context(), s.client, earth, func(int) {})
	must(b, err)
	if want := len(earth.cities()); added != want {
		b.Fatalf("added %d cities, want %d", added, want)
	}
}

// excerpt returns a world of one country with its largest cities.
func excerpt(original *place, cities int) *place {
	country, continent := *original, *original.parent
	country.children = country.children[:cities]
	continent.children = []*place{&country}
	return &place{children: []*place{&continent}}
}

func timeRead(b *testing.B, s *server, path string) time.Duration {
	start := time.Now()
	must(b, s.get(b.Context(), path, nil))
	return time.Since(start)
}
