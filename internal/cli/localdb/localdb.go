// Package localdb runs Neo4j Community as a child process, for users who bring
// no database of their own. The child listens on loopback only, keeps its data
// between starts, and dies with this process however that ends.
//
// Start at Start, which finds Java, downloads Neo4j, prepares its folder and launches it.
package localdb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"collider/internal/base/settings"
)

// neo4jVersion is the release of Neo4j that Start runs.
const neo4jVersion = "5.26.30"

const username = "neo4j"

// Limits are the settings of the local Neo4j. A zero port means any free one,
// and a zero size leaves the choice to Neo4j.
type Limits struct {
	BoltPort  int            `name:"local-bolt-port" default:"7687" help:"Bolt port of the local Neo4j. If it is taken, a free one is used."`
	HTTPPort  int            `name:"local-browser-port" default:"7474" help:"Port of the local Neo4j's Browser. If it is taken, a free one is used."`
	Heap      settings.Bytes `name:"local-heap" default:"0" help:"Largest Java heap of the local Neo4j; 0 is a quarter of the machine's memory."`
	PageCache settings.Bytes `name:"local-page-cache" default:"1GiB" help:"Memory in which the local Neo4j caches its files."`
}

// Config says where the local Neo4j lives.
type Config struct {
	// DataDir holds the database, in its subfolder neo4j. Empty means the user's data folder.
	DataDir string
	// Progress receives lines for people. It may be nil.
	Progress io.Writer
	// JavaOptions are passed to the virtual machine.
	JavaOptions []string
	Limits      Limits
}

// Server is a running local Neo4j. Its methods are not for concurrent use.
type Server struct {
	URI        string
	Username   string
	Password   string
	BrowserURL string
	// PasswordFile holds Password, and only the user can read it.
	PasswordFile string

	home    home
	lock    *flock.Flock
	process *process
}

// Start downloads Neo4j if the cache lacks it, starts it, and returns once it
// accepts connections. The context bounds the start alone: call Stop to end it.
func Start(ctx context.Context, config Config) (_ *Server, err error) {
	progress := cmp.Or(config.Progress, io.Discard)
	dir, err := homeDir(config.DataDir)
	if err != nil {
		return nil, err
	}
	lock, err := lockHome(dir)
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			_ = lock.Close()
		}
	}()

	s := &Server{Username: username, lock: lock, home: home{dir: dir, config: config}}
	if s.home.java, err = findJava(ctx, javaCandidates()); err != nil {
		return nil, err
	}
	if s.home.libraries, err = download(ctx, progress); err != nil {
		return nil, err
	}
	fmt.Fprintf(progress, "Starting Neo4j %s with its data in %s\n", neo4jVersion, dir)
	s.PasswordFile = s.home.passwordFile()
	if s.Password, err = s.home.password(ctx); err != nil {
		return nil, err
	}
	if err := s.launchOnFreePorts(ctx); err != nil {
		return nil, err
	}
	return s, nil
}

// launchOnFreePorts tries again when another program takes a port in the
// seconds that Neo4j needs to bind it.
func (s *Server) launchOnFreePorts(ctx context.Context) error {
	for {
		chosen, err := choosePorts(ports{s.home.config.Limits.BoltPort, s.home.config.Limits.HTTPPort})
		if err != nil {
			return err
		}
		if err := s.home.configure(chosen); err != nil {
			return err
		}
		s.URI = "bolt://" + loopback(chosen.bolt)
		s.BrowserURL = "http://" + loopback(chosen.http) + "/browser/"
		s.process, err = s.home.launch(ctx)
		if err == nil || ctx.Err() != nil || chosen.free() {
			return err
		}
	}
}

// Stop shuts Neo4j down and releases the data folder. It may be called twice.
func (s *Server) Stop() {
	s.process.stop()
	_ = s.lock.Close() // the system releases it at exit in any case
}

// Kill ends Neo4j as a crash would. The data folder stays locked until Stop.
func (s *Server) Kill() { s.process.kill() }

// homeDir creates Neo4j's folder in the data folder, and returns its absolute path.
func homeDir(dataDir string) (string, error) {
	dataDir = cmp.Or(dataDir, defaultDataDir())
	if dataDir == "" {
		return "", errors.New("this user has no home folder; name a folder for the data with --data-dir")
	}
	dir, err := filepath.Abs(filepath.Join(dataDir, "neo4j"))
	if err == nil {
		err = os.MkdirAll(dir, 0o700)
	}
	if err != nil {
		return "", fmt.Errorf("cannot create the data folder; name another with --data-dir: %w", err)
	}
	return dir, nil
}

// lockHome keeps a second Collider from starting a Neo4j on the same data.
func lockHome(dir string) (*flock.Flock, error) {
	lock := flock.New(filepath.Join(dir, "collider.lock"))
	locked, err := lock.TryLock()
	if err != nil {
		return nil, fmt.Errorf("cannot lock the data folder; name another with --data-dir: %w", err)
	}
	if !locked {
		return nil, fmt.Errorf("another Collider is using the data folder %s; use that one, stop it, or name another folder with --data-dir",
			filepath.Dir(dir))
	}
	return lock, nil
}
