package main

import "slices"

// inRounds measures each of some subjects in turn, again and again, and returns each one's median.
// A machine's speed drifts from minute to minute, and this way that meets them all alike.
func inRounds[S any](r *run, subjects []S, measure func(S) float64) []float64 {
	figures, medians := make([][]float64, len(subjects)), make([]float64, len(subjects))
	for range r.rounds {
		for i, s := range subjects {
			figures[i] = append(figures[i], measure(s))
		}
	}
	for i := range medians {
		medians[i] = slices.Sorted(slices.Values(figures[i]))[r.rounds/2]
	}
	return medians
}

// dice returns dice that nobody has thrown yet for a subject, so that no request repeats
// an earlier one, and that are the same for every subject that does the same jobs.
func (s *subject) dice() dice {
	s.throws++
	return newDice(s.throws)
}
