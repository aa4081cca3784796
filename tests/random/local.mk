# Long random programs against a sequential reference.
