version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - intrange
    - misspell
    - nolintlint
    - revive
    - unconvert
    - usestdlibvars
  settings:
    nolintlint:
      require-explanation: true
      require-specific: true
    # A request goes one way: api, service, cypher, Neo4j. Tests may reach across.
    depguard:
      rules:
        driver:
          files: ["$all", "!$test", "!**/cypher/**"]
          deny:
            - { pkg: github.com/neo4j/neo4j-go-driver, desc: only cypher/ calls the driver }
        containers:
          files: ["$all", "!**/internal/testkit/testdb/**"]
          deny:
            - { pkg: github.com/testcontainers, desc: get Neo4j from internal/testkit/testdb }
        api:
          files: ["**/api/**", "!$test", "!**/apitest/**"]
          deny:
            - { pkg: collider/cypher, desc: api/ reaches Neo4j through service/ }
        service:
          files: ["**/service/**", "!$test"]
          deny:
            - { pkg: collider/api, desc: nothing imports upward }
            - { pkg: net/http, desc: HTTP belongs in api/ }
        cypher:
          files: ["**/cypher/**", "**/migrations/**", "!$test"]
          deny:
            - { pkg: collider/api, desc: nothing imports upward }
            - { pkg: collider/service, desc: nothing imports upward }
            - { pkg: net/http, desc: HTTP belongs in api/ }
        internal:
          files: ["**/internal/**", "!$test"]
          deny:
            - { pkg: collider/api, desc: nothing imports upward }
            - { pkg: collider/service, desc: nothing imports upward }
            - { pkg: collider/cypher, desc: nothing imports upward }
            - { pkg: net/http, desc: HTTP belongs in api/ }
  exclusions:
    presets: [comments, std-error-handling]

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [collider]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
