package main

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// selfSigned writes a certificate for 127.0.0.1 and its key, and returns a pool that trusts it.
func selfSigned(t *testing.T) (certFile, keyFile string, pool *x509.CertPool) {
	t.Helper()
	public, private, errKey := ed25519.GenerateKey(rand.Reader)
	template := &x509.Certificate{IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, NotAfter: time.Now().Add(time.Hour)}
	cert, errCert := x509.CreateCertificate(rand.Reader, template, template, public, private)
	key, errEncode := x509.MarshalPKCS8PrivateKey(private)
	certPEM := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: cert})
	certFile, keyFile, pool = filepath.Join(t.TempDir(), "cert.pem"), filepath.Join(t.TempDir(), "key.pem"), x509.NewCertPool()
	if err := errors.Join(errKey, errCert, errEncode, os.WriteFile(certFile, certPEM, 0o600),
		os.WriteFile(keyFile, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}), 0o600)); err != nil {
		t.Fatal(err)
	}
	pool.AppendCertsFromPEM(certPEM)
	return certFile, keyFile, pool
}

func TestTLS(t *testing.T) {
	t.Parallel()
	cert, key, pool := selfSigned(t)
	launch(t, "--tls-cert="+cert).wantRefusal("give both")
	launch(t, "--tls-cert="+cert, "--tls-key="+cert).wantRefusal("--tls-key", "PEM")

	p := start(t, chosen, "--tls-cert="+cert, "OBJSERVER_TLS_KEY="+key)
	runOnce(t, 0, "health", "--listen="+strings.TrimPrefix(p.url, "https://"), "--tls-cert="+cert)
	if said := runOnce(t, 1, "health", "--listen="+strings.TrimPrefix(p.url, "https://")); !strings.HasSuffix(said, "to an HTTPS server.\n") {
		t.Errorf("health without --tls-cert says %q", said)
	}
	client := &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: pool}, ForceAttemptHTTP2: true}}
	defer client.CloseIdleConnections()
	response, err := client.Post(p.url+"/@login", "", strings.NewReader(`{"user": "admin", "password": "`+password+`"}`))
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	wantText(t, response.Proto+" "+response.Status, "HTTP/2.0 200")
	wantText(t, response.Header.Get("Set-Cookie"), "; HttpOnly", "; Secure", "; SameSite=Lax")
	if plain, err := send("", "GET", strings.Replace(p.url, "https:", "http:", 1)+"/@health", ""); err == nil && plain.status != http.StatusBadRequest {
		t.Errorf("plain HTTP gets %d %s", plain.status, plain.body)
	}
}

func TestTrustedProxyFlag(t *testing.T) {
	t.Parallel()
	launch(t, "--trusted-proxy=proxy.example").wantRefusal("--trusted-proxy", "10.0.0.0/8")
	p := start(t, chosen, "OBJSERVER_TRUSTED_PROXY=192.0.2.0/24,127.0.0.1")
	wantText(t, p.expect(204, "", "POST", "/@logout", "", "X-Forwarded-Proto", "https").header.Get("Set-Cookie"), "; Secure")
}
