"""Per subject: the request, the result and the function between them."""
