package api

func (s *server) routeDiscovery() {}
