"""Parts of requests and results that several calculations share."""
