package mongostore

import (
	"fmt"
	"strings"
	"testing"
)

func TestWhichServersWillDo(t *testing.T) {
	for server, want := range map[hello]string{
		{SetName: "rs0", MaxWireVersion: 17}:    "<nil>",
		{Msg: "isdbgrid", MaxWireVersion: 21}:   "<nil>",
		{SetName: "rs0", MaxWireVersion: 13}:    "db:27017 is too old; upgrade it to 6.0",
		{Uninitiated: true, MaxWireVersion: 17}: "run rs.initiate()",
		{MaxWireVersion: 17}:                    "restart it with --replSet",
	} {
		if got := fmt.Sprint(server.check("db:27017")); !strings.Contains(got, want) {
			t.Errorf("%+v: got %s, want %q", server, got, want)
		}
	}
}
