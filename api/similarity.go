package api

func (s *server) routeSimilarity() {}
