package main

import (
	"slices"
	"time"
)

const loadStep = 1000

// api is how a subject is asked to do each job.
type api interface {
	read(key string) request
	page(city string, fromAge int) request
	near(at point) request
	create(p person) request
	setAge(key string, age int) request
	load(people []person) request
	// loaded returns the keys in the answer to a load.
	loaded(body []byte) []string
}

// subject is a running server, and the people that it was given.
type subject struct {
	*server
	api
	name   string
	throws uint64
	people []person
	keys   []string
	// unordered says that it can only find what is within reach, and not what is nearest.
	unordered bool
	// caches says that it reads faster once it has read everything.
	caches bool
}

// fill loads people, a thousand to a request, and returns how many went in a second.
func (s *subject) fill(people []person) float64 {
	var took time.Duration
	for part := range slices.Chunk(people, loadStep) {
		request := s.load(part)
		began := time.Now()
		body := s.send(request)
		took += time.Since(began)
		s.keys = append(s.keys, s.loaded(body)...)
	}
	if s.people = append(s.people, people...); len(s.keys) != len(s.people) {
		fail("%d people were loaded, and %d keys came back", len(s.people), len(s.keys))
	}
	return float64(len(people)) / took.Seconds()
}

// itemKeys is [api.loaded] for those that answer with a list of items.
type itemKeys struct{}

func (itemKeys) loaded(body []byte) (keys []string) {
	for _, item := range unmarshal[answer](body).items() {
		keys = append(keys, item.key())
	}
	return keys
}
