package main

type ruleCommands struct{}
