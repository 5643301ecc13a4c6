package backup_test

import (
	"testing"

	"objserver/internal/mongotest"
)

func TestMain(m *testing.M) { mongotest.Main(m) }
