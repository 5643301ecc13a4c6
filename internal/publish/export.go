package publish

func exportParams() []string { return nil }

func (c *call) export() (*response, error) { panic("unwritten") }
