package localdb

import (
	"net"
	"testing"
)

func TestATakenPortIsReplacedAndAFreeOneKept(t *testing.T) {
	listener, err := net.Listen("tcp", loopback(0))
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	taken := listener.Addr().(*net.TCPAddr).Port
	chosen, err := choosePorts(ports{taken, taken})
	if err != nil || chosen.bolt == taken || chosen.http == taken || chosen.bolt == chosen.http {
		t.Fatalf("with %d taken: got %v, %v", taken, chosen, err)
	}
	if !chosen.free() || (ports{taken, chosen.http}).free() {
		t.Errorf("%v should be free, and %d not", chosen, taken)
	}
}
