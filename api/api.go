// Package api holds the description of the HTTP API. The server publishes it
// at /@openapi.json, and the API tests check every answer against it.
package api

import _ "embed" // for OpenAPI

// OpenAPI is openapi.yaml. It uses YAML aliases, which a reader must resolve.
//
//go:embed openapi.yaml
var OpenAPI []byte
