package localdb

import (
	"fmt"
	"net"
	"net/netip"
	"strconv"
)

type ports struct{ bolt, http int }

func loopback(port int) string { return net.JoinHostPort("127.0.0.1", strconv.Itoa(port)) }

// choosePorts keeps each wanted port that is free and replaces the others.
func choosePorts(wanted ports) (ports, error) {
	bolt, err := reserve(wanted.bolt)
	if err != nil {
		return ports{}, err
	}
	defer bolt.Close()
	http, err := reserve(wanted.http)
	if err != nil {
		return ports{}, err
	}
	defer http.Close()
	return ports{portOf(bolt), portOf(http)}, nil
}

func (p ports) free() bool {
	chosen, err := choosePorts(p)
	return err != nil || chosen == p
}

func reserve(wanted int) (net.Listener, error) {
	listener, err := net.Listen("tcp", loopback(wanted))
	if err != nil {
		listener, err = net.Listen("tcp", loopback(0))
	}
	if err != nil {
		return nil, fmt.Errorf("no free port for Neo4j: %w", err)
	}
	return listener, nil
}

func portOf(listener net.Listener) int {
	return int(netip.MustParseAddrPort(listener.Addr().String()).Port())
}
