version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - intrange
    - lll
    - misspell
    - nolintlint
    - revive
    - unconvert
    - usestdlibvars
  settings:
    nolintlint:
      require-explanation: true
      require-specific: true
    lll:
      line-length: 140
    # The borders that docs/architecture.md draws. In each rule the longest matching
    # prefix decides, and what no prefix matches is allowed. Tests may reach across,
    # and so may the packages whose names end in "test", which serve them.
    depguard:
      rules:
        driver:
          files: ["$all", "!$test", "!${config-path}/cypher/*.go"]
          deny:
            - { pkg: github.com/neo4j/neo4j-go-driver, desc: only package cypher calls the driver }
        containers:
          files: ["$all", "!**/internal/testkit/testdb/**"]
          deny:
            - { pkg: github.com/testcontainers, desc: get Neo4j from internal/testkit/testdb }
        goroutines:
          files: ["$all", "!$test", "!**/internal/base/workers/**", "!**/internal/cli/**"]
          deny:
            - { pkg: golang.org/x/sync/errgroup, desc: "internal/base/workers keeps a panic from ending the server" }
        testkit:
          files: ["$all", "!$test", "!**/internal/testkit/**", "!${config-path}/**test/*.go"]
          deny:
            - { pkg: collider/internal/testkit, desc: only tests use the test kit }
        cmd:
          files: ["${config-path}/cmd/**"]
          list-mode: lax
          allow: [collider/internal/cli$]
          deny:
            - { pkg: collider/, desc: cmd only hands over to internal/cli }
        cli:
          files: ["**/internal/cli/**", "!$test", "!**/internal/cli/cli.go"]
          deny:
            - { pkg: collider/internal/study, desc: only cli.go mounts the experiments }
        study:
          files: ["**/internal/study/**", "!$test"]
          deny:
            - { pkg: collider/cypher, desc: the experiments are clients of the API }
        server:
          files: ["${config-path}/{api,service,cypher,migrations}/**", "!$test", "!${config-path}/**test/*.go"]
          deny:
            - { pkg: collider/internal/cli, desc: nothing imports upward }
            - { pkg: collider/internal/study, desc: the server holds no experiment }
            - { pkg: collider/service/dsep, desc: use collider/service/causal }
        api:
          files: ["${config-path}/api/**", "!$test", "!${config-path}/**test/*.go"]
          deny:
            - { pkg: collider/cypher, desc: api reaches Neo4j through service }
        service:
          files: ["${config-path}/service/**", "!$test"]
          deny:
            - { pkg: collider/api, desc: nothing imports upward }
            - { pkg: net/http, desc: HTTP belongs in api }
        cypher:
          files: ["${config-path}/{cypher,migrations}/**", "!$test"]
          deny:
            - { pkg: collider/api, desc: nothing imports upward }
            - { pkg: collider/service, desc: nothing imports upward }
            - { pkg: net/http, desc: HTTP belongs in api }
        compile:
          files: ["${config-path}/cypher/compile/**", "!$test"]
          deny:
            - { pkg: collider/cypher, desc: the compiler writes statements and runs none }
        base:
          files: ["**/internal/base/**", "!$test"]
          list-mode: lax
          allow: [collider/internal/base/]
          deny: &only-below
            - { pkg: collider/, desc: "a job imports only its own packages and those below it" }
            - { pkg: net/http, desc: HTTP belongs in api }
        graph:
          files: ["**/internal/graph/**", "!$test", "!${config-path}/**test/*.go"]
          list-mode: lax
          allow: [collider/internal/base/, collider/internal/graph]
          deny: *only-below
        format:
          files: ["**/internal/format/**", "!$test"]
          list-mode: lax
          allow: [collider/internal/base/, collider/internal/graph, collider/internal/format]
          deny: *only-below
        causal:
          files: ["**/internal/causal/**", "!$test", "!${config-path}/**test/*.go"]
          list-mode: lax
          allow: [collider/internal/base/, collider/internal/graph, collider/internal/causal]
          deny: *only-below
        rules:
          files: ["**/internal/rules/**", "!$test", "!${config-path}/**test/*.go"]
          list-mode: lax
          allow: [collider/internal/base/, collider/internal/graph, collider/internal/rules]
          deny: *only-below
        similarity:
          files: ["**/internal/similarity/**", "!$test"]
          list-mode: lax
          allow: [collider/internal/base/, collider/internal/graph, collider/internal/similarity, collider/internal/rules$]
          deny: *only-below
  exclusions:
    presets: [comments, std-error-handling]
    rules:
      # A struct tag cannot be broken across lines.
      - linters: [lll]
        source: '`[a-z]+:".*"`$'

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [collider]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
