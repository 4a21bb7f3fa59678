// Does nothing, in a transaction whose bookmark is the latest.
RETURN 1
