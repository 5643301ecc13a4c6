package publish

import (
	"bytes"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"github.com/prometheus/common/expfmt"

	"objserver/internal/tree"
	"objserver/internal/txn"
)

// Metrics counts what a server does. No label holds anything that a caller chose.
type Metrics struct {
	registry *prometheus.Registry
	requests *prometheus.CounterVec
	latency  *prometheus.HistogramVec
	refused  *prometheus.CounterVec
}

// NewMetrics returns the metrics of a server whose transactions a manager runs.
func NewMetrics(txns *txn.Manager) *Metrics {
	m := &Metrics{
		registry: prometheus.NewRegistry(),
		requests: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "objserver_requests_total", Help: "HTTP requests answered.",
		}, []string{"method", "view", "status"}),
		latency: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: "objserver_request_duration_seconds", Help: "Time from a request's headers to its answer.",
			Buckets: prometheus.ExponentialBuckets(0.00025, 2, 18),
		}, []string{"method", "view"}),
		refused: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "objserver_refused_total", Help: "Requests turned away because the server was overloaded.",
		}, []string{"limit"}),
	}
	counter := func(name, help string, count func(txn.Stats) int64) prometheus.Collector {
		return prometheus.NewCounterFunc(prometheus.CounterOpts{Name: name, Help: help}, func() float64 { return float64(count(txns.Stats())) })
	}
	m.registry.MustRegister(m.requests, m.latency, m.refused,
		counter("objserver_commits_total", "Transactions committed.", func(s txn.Stats) int64 { return s.Commits }),
		counter("objserver_turns_total", "Commits of the store, each of one or more transactions.", func(s txn.Stats) int64 { return s.Turns }),
		counter("objserver_retries_total", "Requests run again because another overtook them.", func(s txn.Stats) int64 { return s.Retries }),
		counter("objserver_cache_hits_total", "Objects found in the cache.", func(s txn.Stats) int64 { return s.CacheHits }),
		counter("objserver_cache_misses_total", "Objects asked of the store because the cache lacked them.", func(s txn.Stats) int64 { return s.CacheMisses }),
		collectors.NewGoCollector(collectors.WithGoCollectorRuntimeMetrics(collectors.GoRuntimeMetricsRule{Matcher: regexp.MustCompile("^/gc/heap/live:bytes$")})),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return m
}

// Handler serves the metrics at /metrics to anybody, for a port of their own.
func (m *Metrics) Handler() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{}))
	return mux
}

func knownMethods() []string {
	return []string{http.MethodGet, http.MethodHead, http.MethodPut, http.MethodPost, http.MethodPatch, http.MethodDelete, http.MethodOptions}
}

func (m *Metrics) count(method, view string, status int, took time.Duration) {
	if !slices.Contains(knownMethods(), method) {
		method = "other"
	}
	if view, _, _ = strings.Cut(view, "/"); view == "" {
		view = "object"
	} else if view == viewPage {
		view = "page"
	}
	m.requests.WithLabelValues(method, view, strconv.Itoa(status)).Inc()
	m.latency.WithLabelValues(method, view).Observe(took.Seconds())
}

func (c *call) metrics() (*response, error) {
	if err := c.Tree.View(c.ctx, c.actor, (*tree.Session).RequireManager); err != nil {
		return nil, err
	}
	families, err := c.Metrics.registry.Gather()
	var text bytes.Buffer
	for i := 0; i < len(families) && err == nil; i++ {
		_, err = expfmt.MetricFamilyToText(&text, families[i])
	}
	answer := empty(http.StatusOK).with("Content-Type", string(expfmt.NewFormat(expfmt.TypeTextPlain)))
	answer.body = text.Bytes()
	return answer, err
}
