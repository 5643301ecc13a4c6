package main

import (
	"strings"
	"testing"
)

func TestTheServerPacksWhatIsOlderThanItsHistory(t *testing.T) {
	onEachStore(t, func(t *testing.T, store string) {
		p := start(t, store, chosen, "--history=forever")
		p.expect(201, password, "PUT", "/a", `{}`)
		deleted := p.expect(204, password, "DELETE", "/a", "").header.Get("Transaction-Id")
		wantText(t, p.expect(200, password, "GET", "/@trash", "").body, `"/a"`)
		p.stop()

		p = start(t, store, "OBJSERVER_HISTORY=1ms")
		eventually(t, func() bool { return !strings.Contains(p.expect(200, password, "GET", "/@trash", "").body, `"/a"`) })
		p.expect(404, password, "POST", "/@transactions/"+deleted+"/undo", "")
		p.stop()
	})
}

func TestABadHistoryIsRefused(t *testing.T) {
	t.Parallel()
	for _, span := range []string{"90", "0d", "-1h", ""} {
		launch(t, "--history="+span).wantRefusal("--history", "90d", "forever")
	}
}
