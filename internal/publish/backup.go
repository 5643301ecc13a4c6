package publish

func (c *call) backup() (*response, error) { panic("unwritten") }
