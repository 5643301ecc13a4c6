package publish_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"objserver/internal/apitest"
	"objserver/internal/publish"
	"objserver/internal/store/storetest"
)

// BenchmarkFeed times a commit from when its request is sent until the last listener has
// its event. Each listener is another user, with a connection of their own. On MongoDB
// the commit is made on another server, so that the feed has to poll for it.
func BenchmarkFeed(b *testing.B) {
	for _, listeners := range []int{1, 1000} {
		b.Run(fmt.Sprint("listeners=", listeners), func(b *testing.B) {
			storetest.Bench(b, func(b *testing.B, backend storetest.Backend) {
				s := apitest.Start(b, backend, apitest.Options{Streams: publish.StreamTimes{Heartbeat: 15 * time.Second}})
				s.Make("/a")
				s.Share("/a", `{"grants": {"authenticated": ["Reader"]}}`)
				writer, arrivals := s.Peer(), listenInCrowd(s, listeners)
				var delays []time.Duration
				for b.Loop() {
					sent := time.Now()
					commit := commitOf(writer.Post("/a", `{}`).Is(201))
					for range listeners {
						if id := <-arrivals; id != commit {
							b.Fatalf("a listener got %q, not the commit %s", id, commit)
						}
					}
					delays = append(delays, time.Since(sent))
				}
				slices.Sort(delays)
				b.ReportMetric(delays[len(delays)/2].Seconds()*1000, "p50-ms")
				b.ReportMetric(delays[len(delays)*99/100].Seconds()*1000, "p99-ms")
			})
		})
	}
}

// listenInCrowd returns the ids of the events that so many users get, and an empty one for each stream that ends.
func listenInCrowd(s *apitest.Server, listeners int) <-chan string {
	users := make([]*apitest.Client, listeners)
	for i := range users {
		users[i] = s.User(fmt.Sprint("user", i))
	}
	arrivals := make(chan string, 2*listeners)
	for _, user := range users {
		feed := user.Follow("/a/@changes")
		go func() {
			for err := error(nil); err == nil; {
				var id string
				id, _, err = feed.Read()
				arrivals <- id
			}
		}()
	}
	return arrivals
}
