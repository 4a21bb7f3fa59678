package main

type discoveryCommands struct{}

type discoveryBench struct{}
