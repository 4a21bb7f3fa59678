package main

type similarityCommands struct{}

type similarityBench struct{}
