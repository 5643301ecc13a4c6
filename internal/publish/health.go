package publish

import (
	"context"
	"net/http"
	"time"

	"objserver/internal/object"
)

// readyPatience is short, so that a probe gets a 503 rather than its own timeout.
const readyPatience = 2 * time.Second

func (c *call) health() (*response, error) {
	return jsonResponse(http.StatusOK, object.D("status", "ok")), nil
}

func (c *call) ready() (*response, error) {
	ctx, cancel := context.WithTimeout(c.ctx, readyPatience)
	defer cancel()
	if err := c.Tree.Ping(ctx); err != nil {
		return nil, err
	}
	return c.health()
}
