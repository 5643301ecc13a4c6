package publish

import (
	"net/http"

	"objserver/internal/object"
	"objserver/internal/query"
)

func (c *call) bulkRequest() (*query.Request, error) {
	return query.ParseRequest(c.params.Without(paramDryRun, "recursive"), query.FilterParams())
}

func counted(count int, err error) (*response, error) {
	return jsonResponse(http.StatusOK, object.D("count", int64(count))), err
}

func (c *call) patchItems() (*response, error) {
	r, err := c.bulkRequest()
	if err != nil {
		return nil, err
	}
	patch, err := c.mergePatchBody()
	if err != nil {
		return nil, err
	}
	return counted(c.session.MergeAll(c.path, r, patch, c.precondition))
}

func (c *call) deleteItems() (*response, error) {
	r, err := c.bulkRequest()
	if err != nil {
		return nil, err
	}
	recursive, err := c.flag("recursive")
	if err != nil {
		return nil, err
	}
	return counted(c.session.DeleteAll(c.path, r, recursive, c.precondition))
}
