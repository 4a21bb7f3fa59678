package localdb

import (
	"fmt"
	"net"
	"strconv"
)

type ports struct{ bolt, http int }

func loopback(port int) string { return net.JoinHostPort("127.0.0.1", strconv.Itoa(port)) }

// choosePorts keeps each wanted port that is free and replaces the others.
func choosePorts(wanted ports) (ports, error) {
	chosen := wanted
	for _, port := range []*int{&chosen.bolt, &chosen.http} {
		listener, err := net.Listen("tcp", loopback(*port))
		if err != nil {
			listener, err = net.Listen("tcp", loopback(0))
		}
		if err != nil {
			return ports{}, fmt.Errorf("no free port for Neo4j: %w", err)
		}
		// The first port stays bound while the second is chosen, so that they differ.
		defer listener.Close()
		*port = listener.Addr().(*net.TCPAddr).Port
	}
	return chosen, nil
}

// free reports whether both ports can still be bound. If that cannot be found out, it
// says yes, so that the caller does not try again without end.
func (p ports) free() bool {
	chosen, err := choosePorts(p)
	return err != nil || chosen == p
}
