//go:build unix

package systemtest

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"collider/api"
	"collider/api/apitest"
	"collider/internal/base/fault"
)

// The steps share one data folder, since each start of Neo4j takes ten seconds.
func TestTheLocalNeo4j(t *testing.T) {
	dataDir := filepath.Join(t.TempDir(), "Zoë's data")
	home := filepath.Join(dataDir, "neo4j")
	caFile := allowEncryption(t, home)
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer taken.Close()
	takenPort := strconv.Itoa(taken.Addr().(*net.TCPAddr).Port)
	start := func() server {
		return serveLocal(t, dataDir, "--local-bolt-port", takenPort, "--local-browser-port", takenPort)
	}

	first := start()
	put(first.Server, "kept", chain("n", 3))
	browser := first.awaitOutput(`Neo4j Browser is at (\S+)`)
	if page := apitest.At(t, browser).Do(http.MethodGet, "", nil).OK().Body; !strings.Contains(string(page), "Neo4j Browser") {
		t.Errorf("%s is not Neo4j Browser: %.200s", browser, page)
	}
	if info, err := os.Stat(filepath.Join(home, "password")); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the password file is %v (%v), want mode 0600", info, err)
	}
	launch(t, nil, "serve", "--listen=127.0.0.1:0", "--data-dir", dataDir).wantExit(2, "another Collider")

	first.kill()
	apitest.Eventually(t, "Neo4j has died with its Collider", func() bool { return !answers(boltAddress(t, home)) })

	second := start()
	if nodes := len(second.Export("kept").Nodes); nodes != 3 {
		t.Errorf("the graph came back with %d nodes", nodes)
	}
	password := readFile(t, filepath.Join(home, "password"))
	encrypted := []string{"NEO4J_URI=neo4j+s://" + boltAddress(t, home), "NEO4J_PASSWORD=" + password}
	routed := serveWith(t, encrypted, "--neo4j-ca-file", caFile)
	distrustful := serveWith(t, encrypted)
	distrustful.Do(http.MethodGet, "/v1/graphs", nil).Problem(fault.DatabaseUnavailable)
	distrustful.awaitOutput("certificate")

	signalNeo4j := func(signal syscall.Signal) {
		pid, err := strconv.Atoi(readFile(t, filepath.Join(home, "neo4j.pid")))
		if err == nil {
			err = syscall.Kill(pid, signal)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	signalNeo4j(syscall.SIGSTOP)
	second.Do(http.MethodGet, "/readyz", nil).Problem(fault.DatabaseUnavailable)
	signalNeo4j(syscall.SIGCONT)
	surviveCrash(t, []server{second, routed}, func() { signalNeo4j(syscall.SIGKILL) })

	second.signal(syscall.SIGINT)
	second.wantExit(0, "the local Neo4j is back")
	if answers(boltAddress(t, home)) || !strings.Contains(readFile(t, filepath.Join(home, "logs", "console.log")), "Stopped.") {
		t.Error("Neo4j was not shut down in good order")
	}
	if strings.Contains(first.output()+second.output()+routed.output(), password) {
		t.Error("the password was printed")
	}
}

// surviveCrash kills Neo4j while each server imports one graph after another,
// and waits until each has been refused and has then succeeded again.
func surviveCrash(t *testing.T, servers []server, killNeo4j func()) {
	t.Helper()
	type outcome struct {
		server   int
		name     string
		response apitest.Response
		err      error
	}
	outcomes, stop := make(chan outcome), make(chan struct{})
	defer close(stop)
	for i, s := range servers {
		go func() {
			for n := 0; ; n++ {
				name := fmt.Sprintf("s%d-%d", i, n)
				response, err := s.Try(t.Context(), http.MethodPut, "/v1/graphs/"+name, chain("n", 20))
				select {
				case outcomes <- outcome{i, name, response, err}:
				case <-stop:
					return
				}
				if response.Status != http.StatusCreated {
					time.Sleep(100 * time.Millisecond)
				}
			}
		}()
	}

	var acknowledged []string
	refused, resumed := map[int]bool{}, map[int]bool{}
	for giveUp := time.Now().Add(5 * time.Minute); len(resumed) < len(servers); {
		o := <-outcomes
		if o.err != nil || time.Now().After(giveUp) {
			t.Fatalf("service did not resume: %v %s", o.err, o.response.Body)
		}
		if o.response.Status != http.StatusCreated {
			// A request that hung until its deadline would have the code timeout.
			o.response.Problem(fault.DatabaseUnavailable)
			if !refused[o.server] && (o.response.Header.Get("Retry-After") == "" ||
				servers[o.server].Do(http.MethodGet, "/healthz", nil).Status != http.StatusOK) {
				t.Error("want Retry-After, and a server that stays alive")
			}
			refused[o.server] = true
			continue
		}
		acknowledged = append(acknowledged, o.name)
		if len(acknowledged) == 6 {
			killNeo4j()
		}
		if refused[o.server] {
			resumed[o.server] = true
		}
	}

	for _, g := range apitest.Decode[api.GraphList](servers[0].Do(http.MethodGet, "/v1/graphs", nil)).Graphs {
		acknowledged = slices.DeleteFunc(acknowledged, func(name string) bool { return name == g.Name })
		if got := shape(servers[0].Export(g.Name)); g.Name != "kept" && got != "20 nodes, edges map[CAUSES:19]" {
			t.Errorf("%s has %s", g.Name, got)
		}
	}
	if len(acknowledged) > 0 {
		t.Errorf("acknowledged and lost: %v", acknowledged)
	}
}

// allowEncryption gives the Neo4j in a folder a certificate, and returns its file.
func allowEncryption(t *testing.T, home string) string {
	t.Helper()
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	must(err)
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: "Neo4j"}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour),
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	must(err)
	private, err := x509.MarshalPKCS8PrivateKey(key)
	must(err)
	for name, content := range map[string][]byte{
		"certificates/bolt/public.crt":  pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}),
		"certificates/bolt/private.key": pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private}),
		"conf/extra.conf": []byte("server.bolt.tls_level=OPTIONAL\ndbms.ssl.policy.bolt.enabled=true\n" +
			"dbms.ssl.policy.bolt.base_directory=certificates/bolt\ndbms.ssl.policy.bolt.client_auth=NONE\n"),
	} {
		writeFile(t, filepath.Join(home, name), content)
	}
	return filepath.Join(home, "certificates/bolt/public.crt")
}

func boltAddress(t *testing.T, home string) string {
	t.Helper()
	_, rest, _ := strings.Cut(readFile(t, filepath.Join(home, "conf", "neo4j.conf")), "server.bolt.listen_address=")
	return strings.Fields(rest)[0]
}

func answers(address string) bool {
	connection, err := net.Dial("tcp", address)
	if err == nil {
		_ = connection.Close()
	}
	return err == nil
}
