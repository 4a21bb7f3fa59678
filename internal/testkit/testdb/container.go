package testdb

import (
	"context"
	"crypto/rand"
	"errors"
	"time"

	"github.com/testcontainers/testcontainers-go"
	"github.com/testcontainers/testcontainers-go/wait"
)

// image is the Neo4j of the tests and of docker-compose.yml.
const image = "neo4j:5.26"

func dockerAnswers(ctx context.Context) (answers bool) {
	defer func() { _ = recover() }() // testcontainers panics on some machines without an engine
	provider, err := testcontainers.NewDockerProvider()
	if err != nil {
		return false
	}
	defer provider.Close()
	return provider.Health(ctx) == nil
}

func startContainer(ctx context.Context) (Neo4j, func(), error) {
	password := rand.Text()
	container, err := testcontainers.Run(ctx, image,
		testcontainers.WithExposedPorts("7687/tcp", "7474/tcp"),
		testcontainers.WithEnv(map[string]string{
			"NEO4J_AUTH":                         "neo4j/" + password,
			"NEO4J_dbms_usage__report_enabled":   "false",
			"NEO4J_server_memory_heap_max__size": "4G",
		}),
		testcontainers.WithWaitStrategyAndDeadline(5*time.Minute, wait.ForLog("Started.").WithStartupTimeout(5*time.Minute)),
	)
	stop := func() { _ = testcontainers.TerminateContainer(container) }
	if err != nil {
		stop()
		return Neo4j{}, nil, err
	}
	uri, boltErr := container.PortEndpoint(ctx, "7687/tcp", "bolt")
	web, webErr := container.PortEndpoint(ctx, "7474/tcp", "http")
	if err := errors.Join(boltErr, webErr); err != nil {
		stop()
		return Neo4j{}, nil, err
	}
	return Neo4j{uri, "neo4j", password, web + "/browser/"}, stop, nil
}
