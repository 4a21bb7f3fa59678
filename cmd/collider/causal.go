package main

type causalCommands struct {
	Dsep dsepCommand `cmd:"" help:"Test d-separation, or list what is separated."`
}

type causalBench struct{}
