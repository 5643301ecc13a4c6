version: "2"

run:
  timeout: 10m
  allow-parallel-runners: true

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [objserver]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

linters:
  default: none
  enable:
    - bodyclose
    - depguard
    - errcheck
    - errorlint # MongoDB's retry labels are found by unwrapping
    - gocritic
    - govet
    - ineffassign
    - nolintlint
    - revive
    - staticcheck
    - unconvert
    - unused

  exclusions:
    presets:
      - std-error-handling # Close, Remove and printing
    rules:
      # A doc comment is for what the name and the interface do not already say.
      - linters: [revive]
        text: "^exported: .* should have comment"

  settings:
    nolintlint:
      require-explanation: true
      require-specific: true

    depguard:
      rules:
        # The layers, from the bottom. Each imports only those before it; tests are exempt.
        # In a package's name, a final $ leaves out the packages below it.
        object:
          list-mode: lax
          files: ["**/internal/{object,parallel}/**", "!$test"]
          deny: &upward
            - pkg: objserver/
              desc: imports point down the layers, and only cmd picks a store
        query:
          list-mode: lax
          files: ["**/internal/query/**", "!$test"]
          allow:
            - objserver/internal/object
          deny: *upward
        page-and-update:
          list-mode: lax
          files: ["**/internal/{page,update}/**", "!$test"]
          allow:
            - objserver/internal/object
            - objserver/internal/query
          deny: *upward
        store:
          list-mode: lax
          files: ["**/internal/store/**", "!$test", "!**/storetest/**"]
          allow:
            - objserver/internal/parallel
            - objserver/internal/object
            - objserver/internal/query
            - objserver/internal/store$
          deny: *upward
        txn:
          list-mode: lax
          files: ["**/internal/txn/**", "!$test"]
          allow:
            - objserver/internal/object
            - objserver/internal/query
            - objserver/internal/store$
          deny: *upward
        schema:
          list-mode: lax
          files: ["**/internal/schema/**", "!$test"]
          allow:
            - objserver/internal/object
            - objserver/internal/query
            - objserver/internal/page
            - objserver/internal/update
            - objserver/internal/store$
            - objserver/internal/txn
          deny: *upward
        check:
          list-mode: lax
          files: ["**/internal/check/**", "!$test"]
          allow:
            - objserver/internal/object
            - objserver/internal/query
            - objserver/internal/store$
            - objserver/internal/schema
          deny: *upward
        access:
          list-mode: lax
          files: ["**/internal/access/**", "!$test"]
          allow:
            - objserver/internal/object
            - objserver/internal/query
            - objserver/internal/page
            - objserver/internal/update
            - objserver/internal/store$
            - objserver/internal/txn
            - objserver/internal/schema
          deny: *upward
        tree:
          list-mode: lax
          files: ["**/internal/tree/**", "!$test"]
          allow:
            - objserver/internal/parallel
            - objserver/internal/object
            - objserver/internal/query
            - objserver/internal/page
            - objserver/internal/update
            - objserver/internal/store$
            - objserver/internal/txn
            - objserver/internal/schema
            - objserver/internal/access
          deny: *upward
        demo:
          list-mode: lax
          files: ["**/internal/demo/**", "!$test"]
          allow:
            - objserver/internal/object
            - objserver/internal/query
            - objserver/internal/page
            - objserver/internal/update
            - objserver/internal/store$
            - objserver/internal/txn
            - objserver/internal/schema
            - objserver/internal/access
            - objserver/internal/tree
          deny: *upward
        transfer:
          list-mode: lax
          files: ["**/internal/transfer/**", "!$test"]
          allow:
            - objserver/internal/object
            - objserver/internal/query
            - objserver/internal/page
            - objserver/internal/update
            - objserver/internal/store$
            - objserver/internal/txn
            - objserver/internal/schema
            - objserver/internal/access
            - objserver/internal/tree
            - objserver/internal/transfer
          deny: *upward
        publish:
          list-mode: lax
          files: ["**/internal/publish/**", "!$test"]
          allow:
            - objserver/api
            - objserver/internal/object
            - objserver/internal/query
            - objserver/internal/page
            - objserver/internal/update
            - objserver/internal/store$
            - objserver/internal/txn
            - objserver/internal/schema
            - objserver/internal/access
            - objserver/internal/tree
            - objserver/internal/demo
            - objserver/internal/transfer
          deny: *upward
        leaves:
          list-mode: lax
          files: ["${base-path}/api/**", "**/internal/wheel/**", "!$test"]
          deny: *upward
        clients:
          list-mode: lax
          files: ["**/internal/admin/**", "${base-path}/examples/**", "!$test"]
          allow:
            - objserver/internal/wheel
          deny:
            - pkg: objserver/
              desc: the UI and the examples use the public HTTP API only

        # What must stay in its own corner.
        test-support:
          list-mode: lax
          files:
            - "!$test"
            - "!${base-path}/{bench,examples}/**"
            - "!**/internal/{apitest,mongotest,store/storetest}/**"
          deny:
            - {pkg: objserver/internal/apitest, desc: &support it is not part of the product}
            - {pkg: objserver/internal/mongotest, desc: *support}
            - {pkg: objserver/internal/store/storetest, desc: *support}
            - {pkg: objserver/internal/wheel, desc: *support}
        http:
          list-mode: lax
          files:
            - "!$test"
            - "!${base-path}/{bench,cmd,examples}/**"
            - "!**/internal/{publish,apitest,mongotest,store/storetest}/**"
          deny:
            - {pkg: net/http, desc: only publish knows HTTP}
        mongodb:
          list-mode: lax
          files:
            - "!$test"
            - "!${base-path}/bench/**"
            - "!**/internal/{mongotest,store/mongostore,transfer/m01}/**"
          allow:
            - go.mongodb.org/mongo-driver/v2/bson
            - go.mongodb.org/mongo-driver/v2/x/bsonx
          deny:
            - {pkg: go.mongodb.org/, desc: only mongostore and the migration talk to MongoDB}
        bson:
          list-mode: lax
          files:
            - "!$test"
            - "!${base-path}/bench/**"
            - "!**/internal/{mongotest,object,store,transfer/m01}/**"
          deny:
            - {pkg: go.mongodb.org/mongo-driver/v2/bson, desc: &bson only object and the stores know BSON}
            - {pkg: go.mongodb.org/mongo-driver/v2/x/bsonx, desc: *bson}
        bbolt:
          list-mode: lax
          files:
            - "!$test"
            - "!**/internal/store/boltstore/**"
          deny:
            - {pkg: go.etcd.io/bbolt, desc: only boltstore knows bbolt}
