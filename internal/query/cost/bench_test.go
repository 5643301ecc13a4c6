package cost

import (
	"fmt"
	"testing"
	"time"

	"objserver/internal/store/storetest"
)

const benchSize = 100_000

func timed(work func()) float64 {
	began := time.Now()
	work()
	return time.Since(began).Seconds()
}

// BenchmarkPages asks in turn for a query's first page and, by cursor, its last full one.
func BenchmarkPages(b *testing.B) {
	storetest.Bench(b, func(b *testing.B, backend storetest.Backend) {
		c := newContainer(b, backend, benchSize, fittingIndexes)
		compare := func(name, target string) {
			last := c.cursorTo(target, 1)
			for _, count := range []bool{false, true} {
				b.Run(fmt.Sprintf("%s/count=%v", name, count), func(b *testing.B) {
					comparePages(b, container{b, c.tree}, fmt.Sprint(target, "&count=", count), fmt.Sprint(last, "&count=", count))
				})
			}
		}
		for _, q := range served {
			compare(q.name, q.target)
		}
		compare("near", "/@geo?field=at&near=15,15&radius=500000")
		compare("places", "/@geo?field=at&bbox=-180,-90,180,90")
		compare("near-flat", "/@geo?field=xy&near=15,15&radius=5")
	})
}

func comparePages(b *testing.B, c container, first, last string) {
	var onFirst, onLast float64
	for b.Loop() {
		onFirst += timed(func() { c.get(first) })
		onLast += timed(func() { c.get(last) })
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(1000*onFirst/float64(b.N), "first-ms")
	b.ReportMetric(onLast/onFirst, "last/first")
	for name, target := range map[string]string{"first": first, "last": last} {
		page := c.get(target + "&explain=true")
		b.ReportMetric(float64(*page.Examined)/float64(len(page.Items)), name+"-examined/item")
	}
}

// BenchmarkIndexChange adds an index to a type in use and drops it, and tells what it saves.
func BenchmarkIndexChange(b *testing.B) {
	const target = "/people/@items?sort=code&count=false"
	storetest.Bench(b, func(b *testing.B, backend storetest.Backend) {
		c := newContainer(b, backend, benchSize, `[]`)
		var adding, dropping, with, without float64
		for b.Loop() {
			adding += timed(func() { c.setIndexes(`[{"fields": ["code"]}]`) })
			c.wantExamined("with the index", target, aboutAPage)
			with += timed(func() { c.get(target) })
			dropping += timed(func() { c.setIndexes(`[]`) })
			without += timed(func() { c.get(target) })
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(adding/float64(b.N), "add-s")
		b.ReportMetric(dropping/float64(b.N), "drop-s")
		b.ReportMetric(without/with, "without/with")
	})
}
