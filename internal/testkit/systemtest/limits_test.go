//go:build unix

package systemtest

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"collider/api"
	"collider/api/apitest"
	"collider/internal/base/fault"
)

// sendRaw writes a request's head, leaves its body to send, and returns the
// problem that comes back, whether or not send has finished.
func sendRaw(t *testing.T, s server, route, framing string, send func(io.Writer)) (problem api.Problem) {
	t.Helper()
	address := strings.TrimPrefix(s.URL, "http://")
	connection, err := net.Dial("tcp", address)
	if err != nil {
		t.Fatal(err)
	}
	defer connection.Close()
	_ = connection.SetDeadline(time.Now().Add(2 * time.Minute))
	fmt.Fprintf(connection, "%s HTTP/1.1\r\nHost: %s\r\n%s\r\n\r\n", route, address, framing)
	go send(connection)
	response, err := http.ReadResponse(bufio.NewReader(connection), nil)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if err := json.NewDecoder(response.Body).Decode(&problem); err != nil {
		t.Fatal(err)
	}
	return problem
}

// forever sends a text again and again, until the server hangs up.
func forever(text string, pause time.Duration) func(io.Writer) {
	return func(w io.Writer) {
		for err := error(nil); err == nil; time.Sleep(pause) {
			_, err = io.WriteString(w, text)
		}
	}
}

func TestSlowAndOversizedBodiesAreRefusedInBoundedMemory(t *testing.T) {
	const (
		upload, question, batch = "PUT /v1/graphs/g", "POST /v1/graphs/g/dsep", "POST /v1/graphs/g/dsep/batch"
		chunked                 = "Transfer-Encoding: chunked"
		mebibyte                = 1 << 20
	)
	observer := emptyDatabase(t)
	put(observer, "g", chain("n", 3))
	roomy, hasty := serve(t, "--max-upload-size=64MiB"), serve(t, "--transfer-grace=1s")
	nothing, trickle := func(io.Writer) {}, forever(" ", 100*time.Millisecond)
	flood := forever("10000\r\n"+strings.Repeat(" ", 0x10000)+"\r\n", 0)
	questions := func(n int) (string, func(io.Writer)) {
		text := `{"queries": [` + strings.Repeat(`{"x":["n0"]},`, n) + `{"x":["n0"]}]}`
		return fmt.Sprint("Content-Length: ", len(text)), func(w io.Writer) { _, _ = io.WriteString(w, text) }
	}
	millionSize, million := questions(1_000_000)
	manySize, many := questions(20_000)

	for _, c := range []struct {
		name           string
		server         server
		route, framing string
		send           func(io.Writer)
		code           fault.Code
		setting        string
		// mebibytes bounds all that the server allocates, garbage included.
		mebibytes float64
	}{
		{"a trickling upload", hasty, upload, "Content-Length: 100000", trickle, fault.LimitExceeded, "--min-transfer-rate", 4},
		{"a stalled question", hasty, question, "Content-Length: 100", nothing, fault.LimitExceeded, "--min-transfer-rate", 4},
		{"an upload announced as too large", roomy, upload, "Content-Length: 99999999999", nothing, fault.TooLarge, "--max-upload-size", 4},
		{"a question announced as too large", roomy, question, "Content-Length: 99999999", nothing, fault.TooLarge, "--max-request-size", 4},
		{"an endless upload", roomy, upload, chunked, flood, fault.TooLarge, "--max-upload-size", 8},
		{"an endless question", roomy, question, chunked, flood, fault.TooLarge, "--max-request-size", 80},
		{"a batch of a million", roomy, batch, millionSize, million, fault.LimitExceeded, "--max-request-values", 48},
		{"a batch just too long", roomy, batch, manySize, many, fault.LimitExceeded, "--max-batch", 48},
	} {
		t.Run(c.name, func(t *testing.T) {
			client := c.server.With(t)
			before := client.Metric("go_memstats_alloc_bytes_total")
			if problem := sendRaw(t, c.server, c.route, c.framing, c.send); problem.Code != c.code || problem.Setting != c.setting {
				t.Errorf("got %+v", problem)
			}
			if used := (client.Metric("go_memstats_alloc_bytes_total") - before) / mebibyte; used <= 0 || used > c.mebibytes {
				t.Errorf("the server allocated %.1f MiB, want at most %v", used, c.mebibytes)
			}
			apitest.Eventually(t, "the turn is given back", func() bool { return client.Metric(`collider_lane_working{lane="large_bodies"}`) == 0 })
		})
	}
	if nodes := len(observer.Export("g").Nodes); nodes != 3 {
		t.Errorf("the graph has %d nodes", nodes)
	}
}
