package api

func (s *server) routeWeb() {}
