package publish

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"objserver/internal/object"
)

func TestUnreadAnswersStopReadsFirstAndWritesLast(t *testing.T) {
	a := newAdmission(NewMetrics(nil))
	delivered := func(size int, transaction int64) bool {
		answer, out := empty(http.StatusOK).committed(transaction), httptest.NewRecorder()
		answer.body = make([]byte, size)
		return a.deliver(out, httptest.NewRequest(http.MethodPost, "/", nil), answer) == nil && out.Body.Len() == size
	}
	write := &call{publisher: &publisher{admission: a}, ctx: t.Context(), request: &request{method: http.MethodPut}}
	write.view = &view{mode: apart, handle: func(*call) (*response, error) { return empty(http.StatusOK), nil }}

	if !delivered(smallBytes+1, 0) || !delivered(smallBytes+1, 7) || a.answers.held.Load() != 0 {
		t.Errorf("with room, an answer was refused or stayed held: %d bytes", a.answers.held.Load())
	}
	a.answers.overdraw(int(a.answers.size))
	if delivered(smallBytes+1, 0) || !delivered(smallBytes, 0) || !delivered(smallBytes+1, 7) {
		t.Error("with the meter full, just a large answer that tells of no commit must be refused")
	}
	if _, err := write.inSlot(); err != nil {
		t.Errorf("with the meter full, a write got %v", err)
	}
	a.answers.overdraw(int(a.answers.size))
	if _, err := write.inSlot(); !object.Is(err, object.Unavailable) {
		t.Errorf("with twice as much held, a write got %v", err)
	}
}
