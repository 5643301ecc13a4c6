package publish

func importParams() []string { return nil }

func (c *call) importObjects() (*response, error) { panic("unwritten") }
