package api

func (s *server) routeRules() {}
