package main

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

const connections = 32

// script has wrk send the requests of a file in turn, and print its figures on one line.
const script = `
local requests, sent = {}, 0
function init(args)
  for line in io.lines(args[1]) do
    local method, path, body = line:match("^(%S+) (%S+) (.*)$")
    requests[#requests + 1] = wrk.format(method, path, nil, body ~= "" and body or nil)
  end
end
function request()
  sent = sent % #requests + 1
  return requests[sent]
end
function done(summary, latency)
  local e = summary.errors
  io.write(string.format("figures %d %d %d %d %d\n", summary.requests, summary.duration,
    e.connect + e.read + e.write + e.status + e.timeout, latency:percentile(50), latency:percentile(99)))
end
`

// result is what wrk measured.
type result struct {
	requests    int
	rate        float64 // a second
	median, p99 time.Duration
}

// preparedLoad is ready to start, so that several can start at once.
type preparedLoad func() (result, error)

func (r *run) scratch(write func(*bufio.Writer)) string {
	file := must(os.CreateTemp(r.dir, "wrk-"))
	defer file.Close()
	buffer := bufio.NewWriter(file)
	write(buffer)
	check(buffer.Flush())
	return file.Name()
}

// prepare writes out the requests of a load. It fails if any of them is refused.
func (r *run) prepare(c client, callers int, next func() request) preparedLoad {
	lua := r.scratch(func(w *bufio.Writer) { must(w.WriteString(script)) })
	requests := r.scratch(func(w *bufio.Writer) {
		for range r.most * int(r.duration.Seconds()) {
			request := next()
			fmt.Fprintf(w, "%s %s %s\n", request.method, request.path, request.body)
		}
	})
	command := []string{"-t1", "-c", strconv.Itoa(callers), "-d", fmt.Sprintf("%.0f", r.duration.Seconds()), "--timeout", "60", "-s", lua,
		"-H", "Content-Type: application/json"}
	if c.authorization != "" {
		command = append(command, "-H", "Authorization: "+c.authorization)
	}
	return func() (result, error) {
		defer os.Remove(requests)
		output, err := exec.CommandContext(r.ctx, "wrk", append(command, c.url, "--", requests)...).CombinedOutput()
		if err != nil {
			return result{}, fmt.Errorf("wrk: %w\n%s", err, output)
		}
		return readFigures(string(output))
	}
}

func (r *run) load(c client, callers int, next func() request) result {
	load := r.prepare(c, callers, next)
	awaitQuiet()
	return must(load())
}

func readFigures(output string) (result, error) {
	var requests, micros, errors, median, p99 int
	_, figures, _ := strings.Cut(output, "figures ")
	if _, err := fmt.Sscan(figures, &requests, &micros, &errors, &median, &p99); err != nil || errors > 0 || requests == 0 {
		return result{}, fmt.Errorf("not every request was answered well:\n%s", output)
	}
	return result{requests, float64(requests) / float64(micros) * 1e6, time.Duration(median) * time.Microsecond, time.Duration(p99) * time.Microsecond}, nil
}
