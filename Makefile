# The whole workflow. CI runs `make lint` and `make test`.

PACKAGES ?= ./...
MONGO_PORT ?= 27017
URL ?= http://127.0.0.1:8080

# Go's tools are much quicker with more memory. The servers that tests start keep their own settings.
ROOMY := GOGC=400 GOMEMLIMIT=3GiB
GO_TEST := $(ROOMY) go test -exec 'env -u GOGC -u GOMEMLIMIT' -vet=off -count=1 -p 3 -timeout 20m

# These tests put much data through one caller, so the race detector would only slow them down.
HEAVY_TESTS := TestWorld TestQueriesAgreeWithMongoDB TestPlacesAgreeWithBruteForce TestUpdatesAgreeWithMongoDB \
	TestRandomOperationsMatchTheModel TestListingsShowWhatGetAllows TestNoViewBetraysASecret TestSizeLimits TestCountLimits \
	TestSizeCountsAsJSON
HEAVY_PATTERN := ^($(subst $() ,|,$(HEAVY_TESTS)))$$
HEAVY_PACKAGES = $(shell go list -f '{{.Dir}}' $(PACKAGES) | while read -r dir; do \
	grep -qsE '^func ($(subst $() ,|,$(HEAVY_TESTS)))\b' "$$dir"/*_test.go && go list "$$dir"; done)

# The linter is built outside go.mod, so that its dependencies never become ours.
LINT_VERSION := v2.15.0
LINT_DIR := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/objserver/golangci-lint-$(LINT_VERSION)
LINT := $(LINT_DIR)/golangci-lint

UI := internal/admin

.PHONY: build test test-ui lint lint-ui mongo bench microbench world which-mongo

# Build bin/objserver.
build:
	CGO_ENABLED=0 go build -trimpath -o bin/objserver ./cmd/objserver

# Run every test on both stores. Results are never reused, since Go's cache sees neither the
# MongoDB server nor the binaries that tests build.
test: which-mongo
	$(GO_TEST) -race -skip '$(HEAVY_PATTERN)' $(PACKAGES)
	$(if $(HEAVY_PACKAGES),$(GO_TEST) -run '$(HEAVY_PATTERN)' $(HEAVY_PACKAGES))

lint: $(LINT)
	$(ROOMY) $(LINT) run $(PACKAGES)

# The admin UI is part of both, unless PACKAGES narrows them.
ifeq ($(PACKAGES),./...)
test: test-ui
lint: lint-ui
endif

# Drive Chromium through the admin UI, on both stores.
test-ui: which-mongo $(UI)/node_modules/.package-lock.json
	cd $(UI) && npm test

lint-ui: $(UI)/node_modules/.package-lock.json
	cd $(UI) && npm run lint

$(UI)/node_modules/.package-lock.json: $(UI)/package-lock.json
	cd $(UI) && npm ci

# Start the tests' MongoDB for trying by hand, with its data in .mongo.
mongo:
	@go build -o bin/test-mongod ./internal/mongotest/cmd/mongod
	@exec bin/test-mongod --port $(MONGO_PORT)

# Measure objserver beside its peers. BENCH='-parts peers -duration 5s' passes flags.
bench: build which-mongo
	go run ./bench $(BENCH)

# Run the Go benchmarks, one package at a time so that they do not disturb each other.
microbench: which-mongo
	go test -run '^$$' -bench . -p 1 -timeout 60m $(PACKAGES)

# Write archives, Debian packages and their checksums to dist/.
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
.PHONY: dist check-deploy fixtures
dist:
	deploy/dist.sh $(PLATFORMS)

# Check the Dockerfile, docker-compose.yml and deploy/ with their own tools.
check-deploy: build
	deploy/check.sh

# Write the stores that stand for today's format in the tests.
fixtures: which-mongo
	go test -count=1 ./internal/store/formats -write

# Repeat every fault many times, try the costly limits, and run Schemathesis at length.
# SEED picks other timings and requests.
SEED ?= 1
.PHONY: soak
soak: which-mongo
	go test -v -count=1 -timeout 90m ./internal/faults -soak -seed $(SEED)
	go test -v -count=1 -timeout 90m ./cmd/objserver -run 'Limit|Schemathesis' -soak -seed $(SEED)

# Fuzz each parser in turn. An input that fails is saved in its package's testdata, as a test.
FUZZTIME ?= 10s
.PHONY: fuzz
fuzz:
	@git grep -o '^func Fuzz[A-Za-z]*' -- '*_test.go' | while IFS=': ' read -r file _ name; do \
		go test -run '^$$' -fuzz "^$$name\$$" -fuzztime $(FUZZTIME) "./$${file%/*}" || exit; \
	done

# Load 170,000 real cities into the server at URL, which is not echoed as it may hold a password.
world:
	@go run ./examples/world --url '$(URL)'

which-mongo:
	@go run ./internal/mongotest/cmd/mongod --check

# Most of its code is linters that we never run, so it is built for a quick build.
$(LINT):
	$(ROOMY) GOBIN=$(LINT_DIR) go install -gcflags='github.com/...=-l -dwarf=false' -ldflags='-s -w' \
		github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
