package publish

import (
	"time"

	"objserver/internal/transfer/archive"
	"objserver/internal/transfer/backup"
	"objserver/internal/transfer/spool"
)

func (c *call) backup() (*response, error) {
	name := "objserver-" + time.Now().UTC().Format("20060102-150405") + archive.Extension
	return attachment(name, archive.MediaType, func() (*spool.File, error) { return backup.Spool(c.ctx, c.Tree, c.actor) }), nil
}
