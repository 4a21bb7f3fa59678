package api

func (s *server) routeCausal() {}
