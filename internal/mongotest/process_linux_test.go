package mongotest

import (
	"bytes"
	"fmt"
	"net"
	"os"
	"os/exec"
	"testing"
	"time"
)

func TestServerDiesWithAPanickingTest(t *testing.T) {
	const childVariable = "OBJSERVER_TEST_PANIC"
	if os.Getenv(childVariable) != "" {
		server, err := startTemporary(t.Context(), Options{Standalone: true})
		require(t, err)
		fmt.Println(server.address())
		panic("on purpose")
	}
	_, err := Binary(t.Context())
	require(t, err)

	child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), childVariable+"=1", "TMPDIR="+t.TempDir())
	output, _ := child.CombinedOutput()
	if !bytes.Contains(output, []byte("panic: on purpose")) {
		t.Fatalf("the child did not get as far as its panic:\n%s", output)
	}
	address, _, _ := bytes.Cut(output, []byte("\n"))
	for range 100 {
		if listener, err := net.Listen("tcp", string(address)); err == nil {
			listener.Close()
			return
		}
		time.Sleep(100 * time.Millisecond)
	}
	t.Errorf("mongod still holds %s", address)
}
