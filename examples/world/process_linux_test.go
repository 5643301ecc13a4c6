package main

import (
	"os/exec"
	"syscall"
)

// dieWithTest covers a panic or a timeout, after which no clean-up runs.
func dieWithTest(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} }
