package serving

import (
	"net/http"
	"strconv"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// metrics are one server's. Each label has a fixed set of values, which no client can add to.
type metrics struct {
	registry           *prometheus.Registry
	requests, refusals *prometheus.CounterVec
	durations          *prometheus.HistogramVec
	panics             prometheus.Counter
}

func newMetrics(pool *pgxpool.Pool, gate *gate, census *census) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	add := promauto.With(prometheus.WrapRegistererWithPrefix("lamplight_", registry))
	m := &metrics{
		registry: registry,
		requests: add.NewCounterVec(prometheus.CounterOpts{Name: "requests_total", Help: "Requests that have ended."},
			[]string{"method", "route", "status"}),
		durations: add.NewHistogramVec(prometheus.HistogramOpts{
			Name: "request_duration_seconds", Help: "The time from a request's headers to the end of its answer.",
			Buckets: []float64{.001, .0025, .005, .01, .025, .05, .1, .25, .5, 1, 2.5, 10, 30},
		}, []string{"route"}),
		refusals: add.NewCounterVec(prometheus.CounterOpts{Name: "refusals_total", Help: "Requests that were refused before they ran."},
			[]string{"reason"}),
		panics: add.NewCounter(prometheus.CounterOpts{Name: "panics_total", Help: "Panics that ended a request."}),
	}
	for _, why := range []reason{credentialRate, clientRate, tokenRate, clientOpen, serverOpen, overload} {
		m.refusals.WithLabelValues(string(why)) // A series must exist before its first rise can be seen.
	}

	gauge := func(name, help string, labels prometheus.Labels, read func() int) {
		add.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help, ConstLabels: labels}, func() float64 { return float64(read()) })
	}
	gauge("requests_working", "Requests that are being worked on.", nil, func() int { return len(gate.turns) })
	gauge("requests_waiting", "Requests that wait for their turn.", nil, func() int { return int(gate.waiting.Load()) })
	for _, k := range []kind{anyRequest, upload, download, export} {
		gauge("requests_open", "Requests under way.", prometheus.Labels{"kind": k.name}, func() int { return census.open(k) })
	}
	gauge("pool_connections", "Connections to the database.", nil, func() int { return int(pool.Stat().TotalConns()) })
	gauge("pool_connections_busy", "Those that are in use.", nil, func() int { return int(pool.Stat().AcquiredConns()) })
	gauge("pool_connections_max", "The size of the pool.", nil, func() int { return int(pool.Stat().MaxConns()) })
	add.NewCounterFunc(prometheus.CounterOpts{Name: "pool_wait_seconds_total", Help: "Time spent waiting for a connection."},
		func() float64 { return pool.Stat().EmptyAcquireWaitTime().Seconds() })
	return m
}

func (m *metrics) count(method, route string, status int, took time.Duration) {
	m.requests.WithLabelValues(method, route, strconv.Itoa(status)).Inc()
	m.durations.WithLabelValues(route).Observe(took.Seconds())
}

func (m *metrics) handler() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4}))
	return mux
}
