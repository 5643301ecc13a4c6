package publish_test

import (
	"fmt"
	"strings"
	"testing"

	"objserver/internal/apitest"
)

func TestImportRefusesAFilePastItsLimit(t *testing.T) {
	const limit, piece = 128 << 20, 1 << 20
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		wantRefusal := func(w wire) {
			t.Helper()
			defer w.Close()
			if body := w.want(413); !strings.Contains(body, "limit_exceeded") || !strings.Contains(body, "128 MiB") {
				t.Errorf("the refusal does not name the limit: %s", body)
			}
		}
		s.Unchanged(func() {
			wantRefusal(dialWire(t, s).begin("POST /@import", limit+1, expectContinue))

			// With no length announced, only counting the bytes can tell. No store takes part, so once is enough.
			if !s.Backend().Shared {
				w := dialWire(t, s).begin("POST /@import", -1, "Transfer-Encoding: chunked")
				chunk := fmt.Sprintf("%x\r\n%s\r\n", piece, strings.Repeat("x", piece))
				for range limit / piece {
					w.send(chunk)
				}
				wantRefusal(w.send("1\r\nx\r\n0\r\n\r\n"))
			}

			w := dialWire(t, s).begin("POST /@import", limit, expectContinue)
			defer w.Close()
			w.want(100)
		})
	})
}
