package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// BenchmarkImportCities times objserver import, from its start to its end, on one
// CSV file of all the cities. They go into one container of an empty store.
func BenchmarkImportCities(b *testing.B) {
	file, bin := citiesCSV(b, realWorld(b).cities()), build(b)
	for _, store := range stores {
		b.Run(store.name, func(b *testing.B) {
			for b.Loop() {
				b.StopTimer()
				s := bin.serve(b, store.flags(b)...)
				must(b, defineTypes(b.Context(), s.client))
				must(b, s.call(b.Context(), http.MethodPut, "/cities", struct{}{}, nil))
				address := strings.Replace(s.base(), "://", "://admin:"+testPassword+"@", 1) + "/cities"
				b.StartTimer()
				said, err := bin.command(b, "objserver", "import", file, address, "--type", "City", "--name", "geonameid").CombinedOutput()
				b.StopTimer()
				if want := fmt.Sprintf("\n%d created, 0 updated\n", cityCount); err != nil || !strings.HasSuffix(string(said), want) {
					b.Fatalf("import: %v\n%s", err, said)
				}
				s.stop(b)
				b.StartTimer()
			}
			b.ReportMetric(float64(b.N*cityCount)/b.Elapsed().Seconds(), "cities/s")
		})
	}
}

func citiesCSV(b *testing.B, cities []*place) string {
	rows := [][]string{{"geonameid", "name", "country", "population", "timezone", "lon", "lat"}}
	for _, c := range cities {
		rows = append(rows, []string{fmt.Sprint(c.GeonameID), c.Name, c.parent.ISO, fmt.Sprint(c.Population), c.Timezone, fmt.Sprint(c.Location[0]), fmt.Sprint(c.Location[1])})
	}
	var text bytes.Buffer
	must(b, csv.NewWriter(&text).WriteAll(rows))
	file := filepath.Join(b.TempDir(), "cities.csv")
	must(b, os.WriteFile(file, text.Bytes(), 0o600))
	return file
}
