package main

import (
	"bytes"
	"crypto/sha256"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strconv"
	"testing"
	"time"

	"objserver/internal/store/storetest"
)

var fileMiB = flag.Int64("file-mib", 2048, "the size of BenchmarkLargeFile's file")

const (
	maxPeakMiB = 150
	rangeBytes = 64 << 10
)

// BenchmarkLargeFile sends a file to the built binary and fetches it again.
func BenchmarkLargeFile(b *testing.B) {
	storetest.Bench(b, func(b *testing.B, backend storetest.Backend) {
		p, size := start(b, storeFlag(backend), chosen), *fileMiB<<20
		var up, down time.Duration
		for seed := byte(0); b.Loop(); seed++ {
			sent, received := sha256.New(), sha256.New()
			content := io.TeeReader(io.LimitReader(rand.NewChaCha8([32]byte{seed}), size), sent)
			up += p.transfer(http.MethodPut, "", content, io.Discard)
			down += p.transfer(http.MethodGet, "", nil, received)
			if !bytes.Equal(sent.Sum(nil), received.Sum(nil)) {
				b.Fatal("the file came back with another hash")
			}
		}
		b.ReportMetric(float64(*fileMiB)*float64(b.N)/up.Seconds(), "up-MiB/s")
		b.ReportMetric(float64(*fileMiB)*float64(b.N)/down.Seconds(), "down-MiB/s")
		b.ReportMetric(p.endOverStart(size), "end/start")
		peak := p.peakMiB()
		if b.ReportMetric(peak, "peak-RSS-MiB"); peak >= maxPeakMiB {
			b.Errorf("the server's memory peaked at %.0f MiB, want under %d", peak, maxPeakMiB)
		}
		p.stop()
	})
}

// transfer streams a request about the file, and returns how long it took.
func (p *process) transfer(method, ranges string, body io.Reader, into io.Writer) time.Duration {
	request, err := http.NewRequestWithContext(p.t.Context(), method, p.url+"/large/@file", body)
	if err != nil {
		p.t.Fatal(err)
	}
	if request.SetBasicAuth("admin", password); ranges != "" {
		request.Header.Set("Range", ranges)
	}
	began := time.Now()
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		p.t.Fatal(err)
	}
	defer response.Body.Close()
	if n, err := io.Copy(into, response.Body); err != nil || response.StatusCode >= 300 || ranges != "" && n != rangeBytes {
		p.t.Fatalf("%s %s: got %s with %d bytes, %v", method, ranges, response.Status, n, err)
	}
	return time.Since(began)
}

// endOverStart returns the median time of a range at the file's end over that of one at its start.
func (p *process) endOverStart(size int64) float64 {
	const tries = 201
	var times [2][]time.Duration
	for range tries {
		for i, offset := range []int64{0, size - rangeBytes} {
			times[i] = append(times[i], p.transfer(http.MethodGet, fmt.Sprintf("bytes=%d-%d", offset, offset+rangeBytes-1), nil, io.Discard))
		}
	}
	slices.Sort(times[0])
	slices.Sort(times[1])
	return times[1][tries/2].Seconds() / times[0][tries/2].Seconds()
}

var peakResident = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)

func (p *process) peakMiB() float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
	match := peakResident.FindSubmatch(status)
	if match == nil {
		p.t.Fatalf("the server's peak memory is unknown: %v", err)
	}
	kib, _ := strconv.ParseFloat(string(match[1]), 64)
	return kib / 1024
}
